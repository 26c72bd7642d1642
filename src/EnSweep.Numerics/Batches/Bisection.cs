namespace EnSweep.Numerics;

/// <summary>
/// Finds the greatest eigenvalues, to five digits, of a batch of positive semi-definite tridiagonal matrices of trace
/// 1, by bisection on Sturm sequences (Barth, Martin and Wilkinson 1967). Positive doubles are ordered as their bits
/// are, so each eigenvalue is found one bit at a time, exponent first.
/// </summary>
internal readonly struct Bisection(Batch diagonal, Batch offDiagonal, Batch scratch, Batch values) : IBatchKernel
{
    /// <summary>The first lower bound, near 2⁻³². A round number could hit an eigenvalue exactly.</summary>
    private const double Lowest = 2.7182818284590452e-10;

    private const int FirstBit = 52 + 4;
    private const int LastBit = 52 - 16;

    /// <summary>A determinant cannot underflow within this many rows.</summary>
    private const int RescaleEvery = 16;

    [MethodImpl(Hot)]
    public void Run<V>(int lane) where V : unmanaged, ILanes<V>
    {
        nint size = diagonal.Rows, count = values.Rows;
        Entries<V> d = diagonal.From<V>(lane), e = offDiagonal.From<V>(lane), couplings = scratch.From<V>(lane);
        for (nint i = 1; i < size; i++)
            couplings[i] = V.Of(0) - e[i - 1] * e[i - 1];
        var bounds = values.From<V>(lane);
        for (nint j = 0; j < count; j++)
            bounds[j] = V.Of(Lowest);
        for (var bit = FirstBit; bit >= LastBit; bit--)
        {
            for (nint j = 0; j < count; j += 3)
                TryBit(d, couplings, size, bounds + j, size - j, bit);
        }
        for (nint j = 0; j < count; j++)
            bounds[j] = V.AddBits(bounds[j], V.OfBits(1UL << (LastBit - 1)));
    }

    /// <summary>Raises each of three lower bounds by one bit, if its eigenvalue still lies above it then.</summary>
    [MethodImpl(Hot)]
    private static void TryBit<V>(
        Entries<V> d, Entries<V> couplings, nint size, Entries<V> bounds, nint rank, int bit)
        where V : unmanaged, ILanes<V>
    {
        var raise = V.OfBits(1UL << bit);
        var a = new Sturm<V>(V.AddBits(bounds[0], raise), d[0], rank);
        var b = new Sturm<V>(V.AddBits(bounds[1], raise), d[0], rank - 1);
        var c = new Sturm<V>(V.AddBits(bounds[2], raise), d[0], rank - 2);
        nint i = 1;
        if (size % 2 == 0)
            Extend(ref a, ref b, ref c, d[i], couplings[i++]);
        while (i < size)
        {
            // Rows go in pairs, so that the two determinants need not swap registers.
            for (var end = Math.Min(size, i + RescaleEvery); i < end; i += 2)
            {
                Extend(ref a, ref b, ref c, d[i], couplings[i]);
                Extend(ref a, ref b, ref c, d[i + 1], couplings[i + 1]);
            }
            a.Rescale();
            b.Rescale();
            c.Rescale();
        }
        bounds[0] = V.AddBits(bounds[0], a.Excess >>> 63 << bit);
        bounds[1] = V.AddBits(bounds[1], b.Excess >>> 63 << bit);
        bounds[2] = V.AddBits(bounds[2], c.Excess >>> 63 << bit);
    }

    [MethodImpl(Inline)]
    private static void Extend<V>(ref Sturm<V> a, ref Sturm<V> b, ref Sturm<V> c, V entry, V coupling)
        where V : unmanaged, ILanes<V>
    {
        a.Extend(entry, coupling);
        b.Extend(entry, coupling);
        c.Extend(entry, coupling);
    }

    /// <summary>
    /// The leading determinants pᵢ = (dᵢ − σ)pᵢ₋₁ − eᵢ₋₁²pᵢ₋₂ of T − σI change sign once for each eigenvalue below σ.
    /// </summary>
    private struct Sturm<V> where V : unmanaged, ILanes<V>
    {
        /// <summary>The changes of sign so far, less the eigenvalue's rank from below, as an integer.</summary>
        public V Excess;

        private readonly V _shift;
        private V _determinant, _previous;

        [MethodImpl(Inline)]
        public Sturm(V shift, V first, nint rank)
        {
            _shift = shift;
            _previous = V.Of(1);
            _determinant = first - shift;
            Excess = V.AddBits(V.OfBits((ulong)-rank), _determinant >>> 63);
        }

        [MethodImpl(Inline)]
        public void Extend(V entry, V coupling)
        {
            var next = V.Fma(entry - _shift, _determinant, coupling * _previous);
            Excess = V.AddBits(Excess, (next ^ _determinant) >>> 63);
            _previous = _determinant;
            _determinant = next;
        }

        /// <summary>
        /// Scales both determinants back near 1 by a power of two, made by inverting the exponent's bits.
        /// </summary>
        [MethodImpl(Inline)]
        public void Rescale()
        {
            var exponent = V.Of(double.PositiveInfinity);
            var scale = (((_determinant & exponent) + (_previous & exponent)) & exponent) ^ exponent;
            _determinant *= scale;
            _previous *= scale;
        }
    }
}
