namespace EnSweep.Numerics;

/// <summary>A point on the unit circle, with the same bits on every machine.</summary>
internal readonly struct RootOfUnity(double cos, double sin)
{
    public readonly double Cos = cos;
    public readonly double Sin = sin;

    /// <summary>Kernels load this instead of spending an instruction on the sign.</summary>
    public readonly double MinusSin = -sin;

    /// <summary>exp(2πi·k/n), for k ≥ 0. Right angles are taken off in whole numbers, so they are exact.</summary>
    public static RootOfUnity Of(long k, long n)
    {
        var rightAngles = (8 * k + n) / (2 * n);
        var rest = Lanes128.Of(Math.PI / 2 * (4 * k - rightAngles * n) / n);
        var cos = Lanes128.First(Trigonometry.Cos(rest));
        var sin = Lanes128.First(Trigonometry.Sin(rest));
        return (rightAngles % 4) switch
        {
            0 => new(cos, sin),
            1 => new(-sin, cos),
            2 => new(-cos, -sin),
            _ => new(sin, -cos),
        };
    }
}
