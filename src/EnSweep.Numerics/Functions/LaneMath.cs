namespace EnSweep.Numerics;

/// <summary>
/// The parts of which the vector functions are made. They use exactly rounded operations alone, so a function gives the
/// same bits at every width and on every machine.
/// </summary>
internal static class LaneMath
{
    /// <summary>1.5·2⁵². Adding it rounds a number to a whole one, which then stands in the lowest bits.</summary>
    public const double Rounder = 6755399441055744;

    [MethodImpl(Inline)]
    public static V Select<V>(V mask, V ifSet, V otherwise) where V : unmanaged, ILanes<V> =>
        otherwise ^ ((ifSet ^ otherwise) & mask);

    [MethodImpl(Inline)]
    public static V SignBit<V>(V x) where V : unmanaged, ILanes<V> => x & V.OfBits(1UL << 63);

    [MethodImpl(Inline)]
    public static V Abs<V>(V x) where V : unmanaged, ILanes<V> => x & V.OfBits(long.MaxValue);

    [MethodImpl(Inline)]
    public static V Negate<V>(V x) where V : unmanaged, ILanes<V> => x ^ V.OfBits(1UL << 63);

    /// <summary>The nearest whole number, for |x| below 2⁵¹.</summary>
    [MethodImpl(Inline)]
    public static V Round<V>(V x) where V : unmanaged, ILanes<V> => x + V.Of(Rounder) - V.Of(Rounder);

    /// <summary>
    /// c₀ + c₁x + c₂x² + …, for an even number of coefficients. The even and the odd terms are two Horner chains in x²,
    /// which the processor runs side by side.
    /// </summary>
    [MethodImpl(Inline)]
    public static V Polynomial<V>(V x, ReadOnlySpan<double> c) where V : unmanaged, ILanes<V>
    {
        V square = x * x, even = V.Of(c[^2]), odd = V.Of(c[^1]);
        for (var i = c.Length - 4; i >= 0; i -= 2)
        {
            even = V.Fma(even, square, V.Of(c[i]));
            odd = V.Fma(odd, square, V.Of(c[i + 1]));
        }

        return V.Fma(odd, x, even);
    }
}
