using System.Runtime.CompilerServices;

namespace EnSweep.Numerics;

/// <summary>Iterations that need only matrix products, for a matrix or for a batch.</summary>
/// <param name="newSquare">Makes the scratch matrices, of the size and kind that will be passed.</param>
internal sealed class NewtonSchulz(Func<Matrix> newSquare)
{
    /// <summary>
    /// The roots' rounding errors grow with the condition number, so beyond this they need another method.
    /// </summary>
    public const double WorstCondition = 1e7;

    private readonly Matrix _residual = newSquare();
    private readonly Matrix _polynomial = newSquare();
    private readonly Matrix _spareRoot = newSquare();
    private readonly Matrix _spareInverse = newSquare();

    /// <summary>
    /// An upper bound on the eigenvalues of I + N. N² gives a tighter one than N, and is needed anyway.
    /// </summary>
    public static double Bound(double sumOfSquaresOfSquare) => 1 + Math.Sqrt(Math.Sqrt(sumOfSquaresOfSquare));

    /// <summary>N², which <see cref="Roots"/> goes on from.</summary>
    public Matrix Square(Matrix n)
    {
        Multiply(n, n, _polynomial);
        return _polynomial;
    }

    /// <summary>Y ← Y·p(ZY) and Z ← p(ZY)·Z take Y = I + N to its root and Z = I to the inverse root.</summary>
    public void Roots(Matrix n, double highest, Matrix root, Matrix inverseRoot)
    {
        var schedule = new RootSchedule(1, highest);
        Matrix y = root, z = inverseRoot, nextY = _spareRoot, nextZ = _spareInverse;
        var (a, b, c) = schedule.Next();
        Elementwise.Combine(b + 2 * c, n, c, _polynomial, z);
        z.AddToDiagonal(a + b + c);
        Multiply(n, z, y);
        Elementwise.Add(y, z, y);
        while (!schedule.IsDone)
        {
            Multiply(z, y, _residual);
            Evaluate(schedule.Next(), _residual);
            Multiply(y, _polynomial, nextY);
            Multiply(_polynomial, z, nextZ);
            (y, z, nextY, nextZ) = (nextY, nextZ, y, z);
        }
        if (y == root)
            return;
        y.CopyTo(root);
        z.CopyTo(inverseRoot);
    }

    /// <summary>
    /// B ← B·p(BᵀB) takes the singular values whose squares the schedule covers to 1, and smaller ones towards it.
    /// </summary>
    /// <param name="b">B, which is replaced.</param>
    /// <param name="gram">BᵀB, which is overwritten.</param>
    /// <param name="spare">Scratch of B's shape.</param>
    /// <param name="schedule">The steps.</param>
    public void Orthonormalise(Matrix b, Matrix gram, Matrix spare, RootSchedule schedule)
    {
        Matrix current = b, next = spare;
        while (true)
        {
            Evaluate(schedule.Next(), gram);
            Multiply(current, _polynomial, next);
            (current, next) = (next, current);
            if (schedule.IsDone)
                break;
            if (current is Batch batch)
                Batched.TransposeMultiply(batch, batch, (Batch)gram);
            else
                Product.TransposeMultiply(current, current, gram);
        }
        if (current != b)
            current.CopyTo(b);
    }

    [MethodImpl(Simd.Inline)]
    private static void Multiply(Matrix a, Matrix b, Matrix into)
    {
        if (into is Batch batch)
            Batched.Multiply((Batch)a, (Batch)b, batch);
        else
            Product.Multiply(a, b, into);
    }

    private void Evaluate((double Constant, double Linear, double Quadratic) p, Matrix x)
    {
        if (p.Quadratic == 0)
            Elementwise.Scale(p.Linear, x, _polynomial);
        else
            Elementwise.Combine(p.Linear, x, p.Quadratic, Square(x), _polynomial);
        _polynomial.AddToDiagonal(p.Constant);
    }
}
