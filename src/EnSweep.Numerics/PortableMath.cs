namespace EnSweep.Numerics;

/// <summary>Series of our own, because a platform's maths library may round these functions differently.</summary>
internal static class PortableMath
{
    // ln 2 in two parts, so that a multiple of the first is exact.
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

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

    /// <summary>For a positive, finite x = 2ᵉf: e·ln 2 + 2 artanh((f − 1)/(f + 1)).</summary>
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
