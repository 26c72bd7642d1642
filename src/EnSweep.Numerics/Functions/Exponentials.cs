using static EnSweep.Numerics.LaneMath;

namespace EnSweep.Numerics;

/// <summary>Portable exp, tanh, log and powers of vectors, with the special values of IEEE 754.</summary>
internal static class Exponentials
{
    // ln 2 in two parts, so that a whole multiple of the first is exact.
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

    private const double TwoTo52 = 4503599627370496;

    /// <summary>Beyond ± this, eˣ is 0 or infinite.</summary>
    private const double ExpLimit = 746;

    /// <summary>1/2!, 1/3!, …, 1/13!.</summary>
    private static ReadOnlySpan<double> ExpSeries =>
    [
        1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320, 1.0 / 362880, 1.0 / 3628800,
        1.0 / 39916800, 1.0 / 479001600, 1.0 / 6227020800,
    ];

    /// <summary>The coefficients of s⁵, s⁷, … in 2 artanh s.</summary>
    private static ReadOnlySpan<double> LogSeries =>
        [2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17, 2.0 / 19, 2.0 / 21, 2.0 / 23];

    [MethodImpl(Hot)]
    public static V Exp<V>(V x) where V : unmanaged, ILanes<V> => ExpOfSum(x, V.Of(0));

    /// <summary>tanh |x| = e/(e + 2), where e = exp(2|x|) − 1. From 20 on it is 1.</summary>
    [MethodImpl(Hot)]
    public static V Tanh<V>(V x) where V : unmanaged, ILanes<V>
    {
        var size = Select(V.Less(V.Of(20), Abs(x)), V.Of(20), Abs(x));
        var rest = Reduce(size + size, V.Of(0), out var k);
        var e = V.Fma(TwoTo(k), rest, TwoTo(k) - V.Of(1));
        return e / (e + V.Of(2)) | SignBit(x);
    }

    [MethodImpl(Hot)]
    public static V Log<V>(V x) where V : unmanaged, ILanes<V> => LogInTwoParts(x, out _);

    /// <summary>xʸ = exp(y·ln|x|). The exponent has twice the precision, since exp magnifies its error.</summary>
    [MethodImpl(Hot)]
    public static V Power<V>(V x, V y) where V : unmanaged, ILanes<V>
    {
        var log = LogInTwoParts(Abs(x), out var logLow);
        var exponent = y * log;
        var size = ExpOfSum(exponent, V.Fma(y, logLow, V.Fma(y, log, Negate(exponent))));

        V one = V.Of(1), isWhole = IsWhole(Abs(y)), isOdd = isWhole ^ IsWhole(Abs(y) * V.Of(0.5));
        size = Select(V.Equal(y, V.Of(0)) | V.Equal(x, one) | (V.Equal(Abs(x), one) & isWhole), one, size);
        var isNegative = V.Less(x, V.Of(0)) & V.Less(V.Of(double.NegativeInfinity), x);
        return Select(isWhole, size | (SignBit(x) & isOdd), size | isNegative);
    }

    /// <summary>exp(x + low) = 2ᵏeʳ. 2ᵏ is applied in two halves, so that a subnormal result comes out right.</summary>
    [MethodImpl(Inline)]
    private static V ExpOfSum<V>(V x, V low) where V : unmanaged, ILanes<V>
    {
        var isBeyond = V.Less(V.Of(ExpLimit), Abs(x));
        var rest = Reduce(Select(isBeyond, V.Of(ExpLimit) | SignBit(x), x), Select(isBeyond, V.Of(0), low), out var k);
        var half = Round(k * V.Of(0.5));
        return (V.Of(1) + rest) * TwoTo(half) * TwoTo(k - half);
    }

    /// <summary>Splits x + low into k·ln 2 + r, with |r| ≤ ½ ln 2, and returns eʳ − 1.</summary>
    [MethodImpl(Inline)]
    private static V Reduce<V>(V x, V low, out V k) where V : unmanaged, ILanes<V>
    {
        k = Round(x * V.Of(1.4426950408889634));
        var r = V.Fma(k, V.Of(-Ln2High), x) + V.Fma(k, V.Of(-Ln2Low), low);
        return V.Fma(r * r, Polynomial(r, ExpSeries), r);
    }

    [MethodImpl(Inline)]
    private static V TwoTo<V>(V k) where V : unmanaged, ILanes<V> => (k + V.Of(Rounder + 1023)) << 52;

    /// <summary>For a size of 0 or more. Infinity counts as whole, and NaN does not.</summary>
    [MethodImpl(Inline)]
    private static V IsWhole<V>(V size) where V : unmanaged, ILanes<V> =>
        V.Less(V.Of(TwoTo52), size) | V.Equal(size + V.Of(TwoTo52) - V.Of(TwoTo52), size);

    /// <summary>
    /// ln x = k·ln 2 + 2 artanh s, for x = 2ᵏm with √½ ≤ m &lt; √2, and s = (m − 1)/(m + 1). The first two terms of
    /// the series keep their rounding errors, which the low part returns.
    /// </summary>
    [MethodImpl(Inline)]
    private static V LogInTwoParts<V>(V x, out V low) where V : unmanaged, ILanes<V>
    {
        const ulong One = 0x3FF0000000000000, RootOfHalf = 0x3FE6A09E667F3BCD, Fraction = (1UL << 52) - 1;
        const double TwoThirds = 2.0 / 3, TwoThirdsLow = 3.700743415417188e-17;

        var isSubnormal = V.Less(x, V.OfBits(1UL << 52));
        var bits = V.AddBits(Select(isSubnormal, x * V.Of(TwoTo52), x), V.OfBits(One - RootOfHalf));
        var k = ((bits >>> 52) | V.Of(TwoTo52)) - V.Of(TwoTo52 + 1023) - (V.Of(52) & isSubnormal);
        var m = V.AddBits(bits & V.OfBits(Fraction), V.OfBits(RootOfHalf));

        V one = V.Of(1), above = m - one, below = m + one, inverse = one / below;
        var s = above * inverse;
        var sLow = (V.Fma(Negate(s), below, above) - s * (m - (below - one))) * inverse;
        V square = s * s, cube = square * s, term = cube * V.Of(TwoThirds);
        var cubeLow = V.Fma(V.Fma(s, s, Negate(square)), s, V.Fma(square, s, Negate(cube)));
        var termLow =
            V.Fma(cube, V.Of(TwoThirds), Negate(term)) + cubeLow * V.Of(TwoThirds) + cube * V.Of(TwoThirdsLow);

        // Of a sum a + b with |a| ≥ |b|, the rounding error is exactly a − (a + b) + b.
        V twos = k * V.Of(Ln2High), series = s + s + term, high = twos + series;
        var small = (s + s - series + term) + (twos - high + series) + termLow + (sLow + sLow) * (one + square);
        small = V.Fma(cube * square, Polynomial(square, LogSeries), V.Fma(k, V.Of(Ln2Low), small));
        var log = high + small;
        low = high - log + small;

        var isUsual = V.Less(V.Of(0), x) & V.Less(x, V.Of(double.PositiveInfinity));
        var special = Select(V.Equal(x, V.Of(0)), V.Of(double.NegativeInfinity), x | V.Less(x, V.Of(0)));
        return Select(isUsual, log, special);
    }
}
