namespace EnSweep.Numerics;

/// <summary>Elementary functions that give the same bits on every platform, which Math's need not.</summary>
internal static class PortableMath
{
    // ln 2 is split in two parts, so that any multiple of the first is exact (Cody and Waite 1980).
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

    /// <summary>eˣ = 2ᵏeʳ with r = x − k·ln 2, and eʳ by its Taylor series.</summary>
    public static double Exp(double x)
    {
        if (!(Math.Abs(x) < 750))
            return x < 0 ? 0 : x * double.PositiveInfinity;
        var twos = Math.Round(x / Ln2High);
        double rest = x - twos * Ln2High - twos * Ln2Low, sum = 1;
        for (var order = 13; order > 0; order--)
            sum = 1 + sum * (rest / order);
        return Math.ScaleB(sum, (int)twos);
    }

    /// <summary>ln x = e·ln 2 + 2 artanh((f − 1)/(f + 1)), for a positive, finite x = 2ᵉf with f near 1.</summary>
    public static double Log(double x)
    {
        var twos = Math.ILogB(x * Math.Sqrt(2));
        var fraction = Math.ScaleB(x, -twos);
        double s = (fraction - 1) / (fraction + 1), sum = 0;
        for (var order = 21; order > 0; order -= 2)
            sum = sum * (s * s) + 2.0 / order;
        return twos * Ln2High + (twos * Ln2Low + s * sum);
    }

    public static double Pow(double x, double exponent) => Exp(exponent * Log(x));
}
