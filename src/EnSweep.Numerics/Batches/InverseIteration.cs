namespace EnSweep.Numerics;

/// <summary>
/// Inverse iteration x ← (T − σI)⁻¹x (Golub and Van Loan 2013), which takes random vectors to orthogonal eigenvectors
/// of a batch of tridiagonal matrices T. Each solve gains as many digits as the rough eigenvalue σ has.
/// </summary>
/// <param name="diagonal">T's diagonal.</param>
/// <param name="offDiagonal">T's off-diagonal.</param>
/// <param name="values">σ, which is replaced by λ/‖x‖².</param>
/// <param name="pivots">Scratch for three vectors.</param>
/// <param name="vectors">The vectors x, interleaved in sets of three.</param>
internal readonly struct InverseIteration(Batch diagonal, Batch offDiagonal, Batch values, Batch pivots, Batch vectors)
    : IBatchKernel
{
    private const int Solves = 3;

    [MethodImpl(Hot)]
    public void Run<V>(int lane) where V : unmanaged, ILanes<V>
    {
        nint size = diagonal.Rows, count = values.Rows;
        Entries<V> d = diagonal.From<V>(lane), e = offDiagonal.From<V>(lane), reciprocals = pivots.From<V>(lane);
        Entries<V> shifts = values.From<V>(lane), all = vectors.From<V>(lane);
        for (nint j = 0; j < count; j += 3)
        {
            Factorise(d, e, shifts + j, reciprocals, size);
            for (var solve = 0; solve < Solves; solve++)
                Solve(e, reciprocals, all + j * size, size);
        }

        // Gram-Schmidt separates the vectors of close eigenvalues. Then λ = xᵀTx/xᵀx, to full accuracy.
        for (nint j = 0; j < count; j += 3)
        {
            for (nint column = 0; column < 3; column++)
            {
                var x = all + (j * size + column);
                var scale = V.Of(-1) / Batched.Dot(x, x, size, step: 3);
                for (var later = column < 2 ? j : j + 3; later < count; later += 3)
                    ProjectOut(x, scale, all + later * size, skipped: later == j ? column + 1 : 0, size);
            }
            RayleighQuotients(d, e, all + j * size, shifts + j, size);
        }
    }

    /// <summary>Factorises T − σI = LDLᵀ for three shifts, and writes the reciprocals of D.</summary>
    [MethodImpl(Hot)]
    private static void Factorise<V>(Entries<V> d, Entries<V> e, Entries<V> shifts, Entries<V> into, nint size)
        where V : unmanaged, ILanes<V>
    {
        Triple<V> shift = new(shifts), above = default;
        V coupling = V.Of(0), one = V.Of(1);
        for (nint i = 0; i < size; i++, into += 3)
        {
            var pivot = new Triple<V>(d[i] - shift.A, d[i] - shift.B, d[i] - shift.C);
            pivot.Add(coupling, above);
            above = new(one / pivot.A, one / pivot.B, one / pivot.C);
            above.Store(into);
            coupling = V.Of(0) - e[i] * e[i];
        }
    }

    [MethodImpl(Hot)]
    private static void Solve<V>(Entries<V> e, Entries<V> reciprocals, Entries<V> x, nint size)
        where V : unmanaged, ILanes<V>
    {
        var last = new Triple<V>(x);
        for (var left = size - 1; left != 0; left--, e += 1, reciprocals += 3)
        {
            last = new Triple<V>(reciprocals).Times(V.Of(0) - e[0]).Fma(last, new Triple<V>(x += 3));
            last.Store(x);
        }
        last *= new Triple<V>(reciprocals);
        last.Store(x);
        for (var left = size - 1; left != 0; left--)
        {
            var reciprocal = new Triple<V>(reciprocals += -3);
            last = reciprocal.Times(V.Of(0) - (e += -1)[0]).Fma(last, reciprocal * new Triple<V>(x += -3));
            last.Store(x);
        }
    }

    /// <summary>y += scale·(xᵀy)x for three vectors y, but for the first few if they are to be skipped.</summary>
    [MethodImpl(Hot)]
    private static void ProjectOut<V>(Entries<V> x, V scale, Entries<V> three, nint skipped, nint size)
        where V : unmanaged, ILanes<V>
    {
        Triple<V> even = default, odd = default;
        Entries<V> own = x, y = three;
        for (var pairs = size >> 1; pairs != 0; pairs--, own += 6, y += 6)
        {
            even.Add(own[0], new Triple<V>(y));
            odd.Add(own[3], new Triple<V>(y + 3));
        }
        if ((size & 1) == 1)
            even.Add(own[0], new Triple<V>(y));
        var overlap = (even + odd).Times(scale);
        if (skipped > 0)
            overlap.A = V.Of(0);
        if (skipped > 1)
            overlap.B = V.Of(0);
        for (; size != 0; size--, x += 3, three += 3)
            Triple<V>.AddAt(three, x[0], overlap);
    }

    [MethodImpl(Hot)]
    private static void RayleighQuotients<V>(Entries<V> d, Entries<V> e, Entries<V> x, Entries<V> into, nint size)
        where V : unmanaged, ILanes<V>
    {
        Triple<V> square = default, form = default, above = default;
        var coupling = V.Of(0);
        for (nint i = 0; i < size; i++, x += 3)
        {
            Triple<V> row = new(x), product = above.Times(coupling);
            product.Add(d[i], row);
            square = row.Fma(row, square);
            form = row.Fma(product, form);
            above = row;
            coupling = e[i] + e[i];
        }
        new Triple<V>(form.A / square.A / square.A, form.B / square.B / square.B, form.C / square.C / square.C)
            .Store(into);
    }
}
