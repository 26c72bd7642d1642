namespace EnSweep.Numerics;

/// <summary>
/// The transform of Box and Muller (1958), from uniform u and θ to the normal pair √(−2 ln u)·(cos θ, sin θ). The
/// logarithm and the sine are series, because a platform's maths library may round them differently.
/// </summary>
internal static class BoxMuller
{
    private const ulong One = 0x3FF0000000000000;
    private const ulong RootHalf = 0x3FE6A09E667F3BCD;
    private const ulong TwoToThe52 = 0x4330000000000000;
    private const ulong Mantissa = (1UL << 52) - 1;

    /// <summary>
    /// Replaces two words of random bits. The top 52 of x give u; those of y and its lowest bit give θ.
    /// </summary>
    [MethodImpl(Inline)]
    public static void Transform<V>(ref V x, ref V y) where V : unmanaged, ILanes<V>
    {
        var uniform = V.Of(2) - (x >>> 12 | V.OfBits(One));
        var radius = V.Sqrt(V.Of(-2) * Log(uniform)) ^ y << 63;

        // Half the angle lies within ±π/4; the sign of the radius covers the other half of the circle.
        var half = ((y >>> 12 | V.OfBits(One)) - V.Of(1.5)) * V.Of(Math.PI / 2);
        var sine = Sin(half);
        var square = sine * sine;
        x = radius * V.Fma(V.Of(-2), square, V.Of(1));
        y = radius * (sine + sine) * V.Sqrt(V.Of(1) - square);
    }

    /// <summary>ln u = e·ln 2 + 2 artanh((f − 1)/(f + 1)), where u = 2ᵉf and f lies in [√½, √2).</summary>
    [MethodImpl(Inline)]
    private static V Log<V>(V u) where V : unmanaged, ILanes<V>
    {
        var shifted = V.AddBits(u, V.OfBits(One - RootHalf));
        var exponent = (shifted >>> 52 | V.OfBits(TwoToThe52)) - V.Of((1L << 52) + 1023);
        var f = V.AddBits(shifted & V.OfBits(Mantissa), V.OfBits(RootHalf));
        var s = (f - V.Of(1)) / (f + V.Of(1));
        V z = s * s, z2 = z * z;
        var even = Cubic(z2, 2.0, 2.0 / 5, 2.0 / 9, V.Fma(z2, V.Of(2.0 / 17), V.Of(2.0 / 13)));
        var odd = Cubic(z2, 2.0 / 3, 2.0 / 7, 2.0 / 11, V.Fma(z2, V.Of(2.0 / 19), V.Of(2.0 / 15)));
        return V.Fma(exponent, V.Of(0.6931471805599453), s * V.Fma(z, odd, even));
    }

    [MethodImpl(Inline)]
    private static V Sin<V>(V angle) where V : unmanaged, ILanes<V>
    {
        V z = angle * angle, z2 = z * z;
        var even = Cubic(z2, 1, 1.0 / 120, 1.0 / 362880, V.Of(1.0 / 6227020800));
        var odd = Cubic(z2, -1.0 / 6, -1.0 / 5040, -1.0 / 39916800, V.Of(-1.0 / 1307674368000));
        return angle * V.Fma(z, odd, even);
    }

    [MethodImpl(Inline)]
    private static V Cubic<V>(V z, double c0, double c1, double c2, V c3) where V : unmanaged, ILanes<V> =>
        V.Fma(V.Fma(V.Fma(c3, z, V.Of(c2)), z, V.Of(c1)), z, V.Of(c0));
}
