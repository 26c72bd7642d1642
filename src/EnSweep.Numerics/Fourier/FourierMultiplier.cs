namespace EnSweep.Numerics;

/// <summary>Zₖ and Z_{N−k} of a <see cref="RealFft"/>. Together they hold the real modes k and N − k.</summary>
internal readonly struct ModePair<V> where V : unmanaged, ILanes<V>
{
    public readonly Complex<V> Low;
    public readonly Complex<V> High;

    [MethodImpl(Inline)]
    public ModePair(Complex<V> low, Complex<V> high)
    {
        Low = low;
        High = high;
    }

    /// <summary>(i·Zₖ, −i·Z_{N−k}), on which a <see cref="FourierMultiplier.Imaginary"/> works.</summary>
    [MethodImpl(Inline)]
    public ModePair<V> Turned() => new(new(LaneMath.Negate(Low.Im), Low.Re), new(High.Im, LaneMath.Negate(High.Re)));
}

/// <summary>
/// Multiplies the modes k and N − k of a real sequence by the factors g and h, in its packed spectrum. With θ = πk/N,
/// S = (g + h)/2 and D = (g − h)/2, unpacking, multiplying and packing again come to
///   Zₖ ← (S − D sin θ)·Zₖ + i·D cos θ·conj(Z_{N−k}),   Z_{N−k} ← (S + D sin θ)·Z_{N−k} + i·D cos θ·conj(Zₖ)
/// </summary>
internal readonly struct FourierMultiplier
{
    private readonly double _low;
    private readonly double _high;
    private readonly double _cross;

    private FourierMultiplier(int k, int size, double g, double h)
    {
        var theta = RootOfUnity.Of(k, size);
        double mean = (g + h) / 2, difference = (g - h) / 2;
        _low = mean - difference * theta.Sin;
        _high = mean + difference * theta.Sin;
        _cross = difference * theta.Cos;
    }

    /// <summary>For real factors, as of a second derivative. The sequence has n = size values, and k ≤ n/4.</summary>
    public static FourierMultiplier Real(int k, int size, Func<int, double> factor) =>
        new(k, size, factor(k), factor(size / 2 - k));

    /// <summary>
    /// For i times the factors, as of a first derivative. Apply it to the <see cref="ModePair{V}.Turned"/> pair. The
    /// mean and the Nyquist mode have no imaginary part, so they become zero.
    /// </summary>
    public static FourierMultiplier Imaginary(int k, int size, Func<int, double> factor) =>
        k == 0 ? default : new(k, size, factor(k), -factor(size / 2 - k));

    [MethodImpl(Inline)]
    public ModePair<V> Times<V>(ModePair<V> z) where V : unmanaged, ILanes<V>
    {
        V low = V.Of(_low), high = V.Of(_high);
        return PlusCrossTerms(z, new(new(low * z.Low.Re, low * z.Low.Im), new(high * z.High.Re, high * z.High.Im)));
    }

    /// <summary>this·z + addend.</summary>
    [MethodImpl(Inline)]
    public ModePair<V> TimesPlus<V>(ModePair<V> z, ModePair<V> addend) where V : unmanaged, ILanes<V> =>
        PlusCrossTerms(z, new(addend.Low.Plus(V.Of(_low), z.Low), addend.High.Plus(V.Of(_high), z.High)));

    /// <summary>i·conj(z) is z with its parts exchanged.</summary>
    [MethodImpl(Inline)]
    private ModePair<V> PlusCrossTerms<V>(ModePair<V> z, ModePair<V> sum) where V : unmanaged, ILanes<V>
    {
        var cross = V.Of(_cross);
        return new(sum.Low.Plus(cross, new(z.High.Im, z.High.Re)), sum.High.Plus(cross, new(z.Low.Im, z.Low.Re)));
    }
}
