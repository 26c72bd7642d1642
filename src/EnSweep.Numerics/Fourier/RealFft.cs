namespace EnSweep.Numerics;

/// <summary>
/// The fast Fourier transform (Cooley and Tukey 1965) of n real values, with a separate sequence in each SIMD lane.
/// The values are packed as N = n/2 complex numbers zⱼ = u₂ⱼ + i·u₂ⱼ₊₁, and the spectrum is that of z:
///   Zₖ = Σ zⱼ·exp(−2πi·jk/N)
/// A <see cref="FourierMultiplier"/> works on that spectrum directly, so it is never unpacked. The transforms work in
/// place and skip the digit reversal: the spectrum is in order, and the grid's values are at <see cref="Places"/>.
/// </summary>
internal sealed unsafe class RealFft
{
    public const int MaxPrimeFactor = FftPass.MaxRadix;

    private readonly int[] _places;

    /// <summary>The passes from the spectrum to the grid. Those of radix 4 come last.</summary>
    private readonly FftPass[] _passes;

    /// <param name="size">n, which <see cref="Supports"/> must accept.</param>
    public RealFft(int size)
    {
        Shape.Require(Supports(size));
        int[] radices = [.. RadicesOf(size / 2).OrderBy(radix => radix == 4)];
        _passes = new FftPass[radices.Length];
        for (int i = 0, blocks = 1; i < radices.Length; blocks *= radices[i++])
            _passes[i] = new FftPass(radices[i], blocks, stride: size / 2 / (blocks * radices[i]));
        _places = [.. Enumerable.Range(0, size / 2).Select(j => _passes.Sum(pass => pass.OffsetOf(j)))];
    }

    /// <summary>The index at which each zⱼ is kept.</summary>
    public ReadOnlySpan<int> Places => _places;

    /// <summary>Whether n is even and at least 4, with no prime factor above <see cref="MaxPrimeFactor"/>.</summary>
    public static bool Supports(int size) =>
        size >= 4 && RadicesOf(size / 2).Aggregate(2, (product, radix) => product * radix) == size;

    /// <summary>Zₖ = Σ zⱼ·exp(−2πi·jk/N).</summary>
    [MethodImpl(Hot)]
    public void ToSpectrum<V>(Complex<V>* z) where V : unmanaged, ILanes<V> => Forward(z, _passes.Length);

    /// <summary>zⱼ = Σ Zₖ·exp(2πi·jk/N), which is N times the inverse of <see cref="ToSpectrum"/>.</summary>
    [MethodImpl(Hot)]
    public void ToGrid<V>(Complex<V>* z) where V : unmanaged, ILanes<V> => Backward(z, _passes.Length);

    /// <summary><see cref="ToGrid"/>, then uᵢ ← uᵢ², then <see cref="ToSpectrum"/>.</summary>
    [MethodImpl(Hot)]
    public void SquareOnGrid<V>(Complex<V>* z) where V : unmanaged, ILanes<V>
    {
        if (_passes[^1].Radix == 4)
        {
            Backward(z, _passes.Length - 1);
            FftPass.SquareInFours(z, _places.Length);
            Forward(z, _passes.Length - 1);
            return;
        }

        ToGrid(z);
        for (V* u = (V*)z, end = (V*)(z + _places.Length); u != end; u++)
            *u *= *u;
        ToSpectrum(z);
    }

    /// <summary>The odd prime factors that a pass can take, then the 4s, and then any 2 that is left.</summary>
    private static IEnumerable<int> RadicesOf(int length)
    {
        foreach (var radix in Enumerable.Range(3, MaxPrimeFactor - 2).Where(int.IsOddInteger).Append(4).Append(2))
        {
            for (; length % radix == 0; length /= radix)
                yield return radix;
        }
    }

    [MethodImpl(Inline)]
    private void Backward<V>(Complex<V>* z, int passes) where V : unmanaged, ILanes<V>
    {
        for (var i = 0; i < passes; i++)
            _passes[i].Run<V, FftPass.Backward>(z);
    }

    [MethodImpl(Inline)]
    private void Forward<V>(Complex<V>* z, int passes) where V : unmanaged, ILanes<V>
    {
        for (var i = passes - 1; i >= 0; i--)
            _passes[i].Run<V, FftPass.Forward>(z);
    }
}
