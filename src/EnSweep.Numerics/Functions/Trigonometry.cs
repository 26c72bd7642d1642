using static EnSweep.Numerics.LaneMath;

namespace EnSweep.Numerics;

/// <summary>Portable sin, cos, tan and atan of vectors, by Taylor series on a reduced range.</summary>
internal static class Trigonometry
{
    /// <summary>A larger angle gives NaN. Its neighbouring doubles are a degree apart, so it has no meaning.</summary>
    public const double LargestAngle = 1e14;

    // π/2 in three parts.
    private const double HalfPi = Math.PI / 2;
    private const double HalfPiMiddle = 6.123233995736766e-17;
    private const double HalfPiLow = -1.4973849048591698e-33;

    /// <summary>−1/3!, 1/5!, …, 1/17!.</summary>
    private static ReadOnlySpan<double> SineSeries =>
    [
        -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800, -1.0 / 1307674368000,
        1.0 / 355687428096000,
    ];

    /// <summary>−1/2!, 1/4!, …, 1/16!.</summary>
    private static ReadOnlySpan<double> CosineSeries =>
    [
        -1.0 / 2, 1.0 / 24, -1.0 / 720, 1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600, -1.0 / 87178291200,
        1.0 / 20922789888000,
    ];

    private static ReadOnlySpan<double> ArctangentSeries =>
    [
        -1.0 / 3, 1.0 / 5, -1.0 / 7, 1.0 / 9, -1.0 / 11, 1.0 / 13, -1.0 / 15, 1.0 / 17, -1.0 / 19, 1.0 / 21,
        -1.0 / 23, 1.0 / 25, -1.0 / 27, 1.0 / 29, -1.0 / 31, 1.0 / 33, -1.0 / 35, 1.0 / 37, -1.0 / 39, 1.0 / 41,
    ];

    [MethodImpl(Hot)]
    public static V Sin<V>(V x) where V : unmanaged, ILanes<V>
    {
        var quadrant = Reduce(x, out var sine, out var cosine);
        return InQuadrant(quadrant, sine, cosine);
    }

    /// <summary>cos x = sin(x + π/2).</summary>
    [MethodImpl(Hot)]
    public static V Cos<V>(V x) where V : unmanaged, ILanes<V>
    {
        var quadrant = Reduce(x, out var sine, out var cosine);
        return InQuadrant(quadrant + V.Of(1), sine, cosine);
    }

    [MethodImpl(Hot)]
    public static V Tan<V>(V x) where V : unmanaged, ILanes<V>
    {
        var quadrant = Reduce(x, out var sine, out var cosine);
        return InQuadrant(quadrant, sine, cosine) / InQuadrant(quadrant + V.Of(1), sine, cosine);
    }

    /// <summary>atan a = π/4 + atan((a − 1)/(a + 1)) = π/2 + atan(−1/a) brings any a within ±tan(π/8).</summary>
    [MethodImpl(Hot)]
    public static V Atan<V>(V x) where V : unmanaged, ILanes<V>
    {
        V a = Abs(x), one = V.Of(1);
        var isMiddle = V.Less(V.Of(0.41421356237309503), a);
        var isLarge = V.Less(V.Of(2.414213562373095), a);
        var r = Select(isLarge, V.Of(-1), a - (one & isMiddle)) / Select(isLarge, a, one + (a & isMiddle));
        var rightAngles = Select(isLarge, one, V.Of(0.5) & isMiddle);
        var tail = V.Fma(r * r * r, Polynomial(r * r, ArctangentSeries), rightAngles * V.Of(HalfPiMiddle));
        return V.Fma(rightAngles, V.Of(HalfPi), r + tail) | SignBit(x);
    }

    /// <summary>
    /// Splits x into k·π/2 + r, as Cody and Waite do. Gives sin r and cos r, and k in the lowest bits.
    /// </summary>
    [MethodImpl(Inline)]
    private static V Reduce<V>(V x, out V sine, out V cosine) where V : unmanaged, ILanes<V>
    {
        var quadrant = V.Fma(x, V.Of(2 / Math.PI), V.Of(Rounder));
        var k = V.Of(Rounder) - quadrant;
        var r = V.Fma(k, V.Of(HalfPiLow), V.Fma(k, V.Of(HalfPiMiddle), V.Fma(k, V.Of(HalfPi), x)));
        r |= V.Less(V.Of(LargestAngle), Abs(x));
        var square = r * r;
        sine = V.Fma(r * square, Polynomial(square, SineSeries), r);
        cosine = V.Fma(square, Polynomial(square, CosineSeries), V.Of(1));
        return quadrant;
    }

    /// <summary>sin(k·π/2 + r) is sin r, cos r, −sin r or −cos r, by the lowest two bits of k.</summary>
    [MethodImpl(Inline)]
    private static V InQuadrant<V>(V quadrant, V sine, V cosine) where V : unmanaged, ILanes<V>
    {
        var isOdd = V.Less(V.Of(0), quadrant << 63 >>> 1);
        return Select(isOdd, cosine, sine) ^ SignBit(quadrant << 62);
    }
}
