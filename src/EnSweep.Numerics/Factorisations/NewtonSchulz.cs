namespace EnSweep.Numerics;

/// <summary>
/// Newton-Schulz iterations for the square root and the polar factor (Higham 2008), of a matrix or a batch. They need
/// only matrix products. <see cref="RootSchedule"/> gives each step's polynomial p(x) ≈ x^−½.
/// </summary>
/// <param name="newSquare">Makes the scratch matrices, of the size and kind that will be passed.</param>
internal sealed class NewtonSchulz(Func<Matrix> newSquare)
{
    /// <summary>Rounding errors grow with the condition number, so beyond this the roots need another method.</summary>
    private const double MaxCondition = 1e7;

    /// <summary>
    /// The iterates commute, so each product is symmetric, and one triangle can be mirrored. But M = ZY feeds the error
    /// of that back, and it reaches 1e-12 at the first condition number. Up to the second, M ← M·p(M)² is used in its
    /// place, which costs one more product a step. Beyond that, products are computed in full.
    /// </summary>
    private const double MaxCoupledCondition = 400, MaxMirroredCondition = 3e4;

    private readonly Matrix _m = newSquare(), _inner = newSquare(), _polynomial = newSquare();
    private readonly Matrix _y = newSquare(), _z = newSquare(), _spare = newSquare();
    private bool _isMirrored;

    /// <summary>Computes N² and keeps it for <see cref="TryRoots"/>.</summary>
    public Matrix Square(Matrix n)
    {
        Product.Symmetric(n, n, _inner);
        return _inner;
    }

    /// <summary>
    /// With M = ZY, the steps Y ← Y·p(M) and Z ← p(M)·Z take Y = I + N to its root and Z = I to the inverse root.
    /// </summary>
    /// <param name="n">N, which was last passed to <see cref="Square"/>.</param>
    /// <param name="squaredNormOfSquare">The sum of the squares of N²'s entries.</param>
    /// <param name="root">Receives (I + N)^½, unless it is null.</param>
    /// <param name="inverseRoot">Receives (I + N)^−½, unless it is null.</param>
    /// <returns>False, with nothing written, if I + N is ill-conditioned or not finite.</returns>
    [MethodImpl(Hot)]
    public bool TryRoots(Matrix n, double squaredNormOfSquare, Matrix? root, Matrix? inverseRoot)
    {
        // λ(I + N) ≤ 1 + ‖N²‖^½, which is a tighter bound than 1 + ‖N‖.
        var highest = 1 + Math.Sqrt(Math.Sqrt(squaredNormOfSquare));
        if (!(highest < MaxCondition))
            return false;
        var schedule = new RootSchedule(1, highest);
        _isMirrored = highest < MaxMirroredCondition;
        Matrix y = _y, z = _z, m = _m, free = _inner, spare = _spare;
        EvaluateAtIdentityPlus(schedule.Next(), n, z);
        Multiply(n, z, new Blend(1, 1, z), y);
        if (schedule.IsDone)
        {
            Copy(y, root);
            Copy(z, inverseRoot);
            return true;
        }
        Multiply(z, y, Blend.None, m);
        for (var step = 1; step < RootSchedule.MaxSteps; step++)
        {
            Evaluate(schedule.Next(), m, scratch: free);
            if (schedule.IsDone)
                break;
            Multiply(y, _polynomial, Blend.None, free);
            Multiply(_polynomial, z, Blend.None, y);
            (y, z, free) = (free, y, z);
            if (_isMirrored && highest > MaxCoupledCondition)
            {
                Multiply(_polynomial, _polynomial, Blend.None, free);
                Multiply(m, free, Blend.None, spare);
                (m, spare) = (spare, m);
            }
            else
            {
                Multiply(z, y, Blend.None, m);
            }
        }
        if (!schedule.IsDone)
            return false;
        if (root is not null)
            Multiply(y, _polynomial, Blend.None, root);
        if (inverseRoot is not null)
            Multiply(_polynomial, z, Blend.None, inverseRoot);
        return true;
    }

    /// <summary>
    /// B ← B·p(BᵀB) takes the singular values whose squares the schedule covers to 1, and smaller ones towards it.
    /// </summary>
    /// <param name="b">B, which is replaced.</param>
    /// <param name="gram">BᵀB, which is overwritten.</param>
    /// <param name="spare">Scratch of B's shape.</param>
    /// <param name="schedule">The steps.</param>
    /// <returns>
    /// False if the schedule does not finish. B then still has its polar factor, and BᵀB is up to date.
    /// </returns>
    public bool TryOrthonormalise(Matrix b, Matrix gram, Matrix spare, RootSchedule schedule)
    {
        _isMirrored = true;
        Matrix current = b, next = spare;
        for (var step = 0; step < RootSchedule.MaxSteps; step++)
        {
            var polynomial = schedule.Next();
            if (schedule.HasFailed)
                break;
            Evaluate(polynomial, gram, scratch: _inner);
            Product.Multiply(current, _polynomial, next);
            (current, next) = (next, current);
            if (schedule.IsDone)
                break;
            Product.Symmetric(current, current, gram);
        }
        if (current != b)
            current.CopyTo(b);
        return schedule is { IsDone: true, HasFailed: false };
    }

    private static void Copy(Matrix source, Matrix? target)
    {
        if (target is not null)
            source.CopyTo(target);
    }

    [MethodImpl(Inline)]
    private void Multiply(Matrix a, Matrix b, in Blend blend, Matrix into)
    {
        if (_isMirrored)
            Product.Symmetric(a, b, blend, into);
        else
            MultiplyInFull(a, b, blend, into);
    }

    private static void MultiplyInFull(Matrix a, Matrix b, in Blend blend, Matrix into)
    {
        Product.Multiply(a, b, into);
        if (blend.Addend is null)
            return;
        Elementwise.Combine(blend.Scale, into, blend.Weight, blend.Addend, into);
        into.AddToDiagonal(blend.Shift);
    }

    [MethodImpl(Hot)]
    private void Evaluate(in Polynomial p, Matrix x, Matrix scratch)
    {
        if (p.Leading == 0)
        {
            Elementwise.Scale(p.Linear, x, _polynomial);
            _polynomial.AddToDiagonal(p.Constant);
            return;
        }
        if (p.IsQuartic)
            Multiply(x, x, new Blend(1, p.InnerLinear, x, p.InnerConstant), scratch);
        var inner = p.IsQuartic ? scratch : x;
        Multiply(inner, inner, new Blend(p.Leading, p.Linear, x, p.Constant), _polynomial);
    }

    /// <summary>into = p(I + N), from the N² that <see cref="Square"/> kept.</summary>
    [MethodImpl(Inline)]
    private void EvaluateAtIdentityPlus(in Polynomial p, Matrix n, Matrix into)
    {
        if (!p.IsQuartic)
        {
            Elementwise.Combine(p.Linear + 2 * p.Leading, n, p.Leading, _inner, into);
            into.AddToDiagonal(p.Constant + p.Linear + p.Leading);
            return;
        }
        Elementwise.Combine(p.InnerLinear + 2, n, 1, _inner, _inner);
        _inner.AddToDiagonal(p.InnerConstant + p.InnerLinear + 1);
        Multiply(_inner, _inner, new Blend(p.Leading, p.Linear, n, p.Constant + p.Linear), into);
    }
}
