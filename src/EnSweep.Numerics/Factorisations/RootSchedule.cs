namespace EnSweep.Numerics;

/// <summary>
/// p(x) = Leading·q(x)² + Linear·x + Constant, where q(x) is x, or x² + InnerLinear·x + InnerConstant in a quartic.
/// Each square is one matrix product.
/// </summary>
internal readonly record struct Polynomial(double Constant, double Linear, double Leading)
{
    public bool IsQuartic { get; init; }

    public double InnerConstant { get; init; }

    public double InnerLinear { get; init; }
}

/// <summary>
/// The polynomials of a Newton-Schulz iteration. The eigenvalues x of M lie in a known interval. Each step gives the p
/// that keeps x·p(x)² nearest to 1 there, and so the next interval. The degree is chosen to finish in the fewest
/// products.
/// </summary>
internal struct RootSchedule(double lowest, double highest)
{
    /// <summary>Twice the steps that the widest interval in use needs, whose ends are a factor of 1e12 apart.</summary>
    public const int MaxSteps = 30;

    /// <summary>The relative error of the root at which the iteration ends.</summary>
    private const double Accuracy = 1e-13;

    // These are the ends of the interval of s = √x.
    private double _low = Math.Sqrt(lowest);
    private double _high = Math.Sqrt(highest);

    public readonly bool IsDone => _high - _low < 2 * Accuracy;

    /// <summary>
    /// Whether the last polynomial is useless because s⁹ overflowed or underflowed, as it does for x beyond 1e±68.
    /// </summary>
    public readonly bool HasFailed => !(_high > 0 && _high < double.PositiveInfinity);

    /// <summary>
    /// A step of degree 1, 2 or 4 costs 3, 4 or 5 products, and shrinks a relative half-width h to about 0.75h², 0.63h³
    /// or 0.5h⁵. A quartic is cheaper in the three bands of h from which one, two or three quartics finish.
    /// </summary>
    [MethodImpl(Hot)]
    public Polynomial Next()
    {
        double middle = (_high + _low) / 2, h = (_high - _low) / (2 * middle);
        if (1.5 * h * h < Accuracy && Math.Abs(middle - 1) < Accuracy)
        {
            _low = _high = 1;
            return new(1.5, -0.5, 0);
        }
        return h is (> 5.4e-5 and < 2.85e-3) or (> 0.164 and < 0.35) or (> 0.76 and < 0.855)
            ? Quartic(middle, h)
            : Quadratic(h);
    }

    /// <summary>
    /// The turning point t for which f is the same at <paramref name="other"/> and at the interval's end.
    /// </summary>
    private static double TurningPoint(double other, double end) => Math.Sqrt(
        (other * other * (2 * other + 4 * end) + end * end * (6 * other + 3 * end)) / (5 * (2 * other + end)));

    /// <summary>
    /// f(s) = s·p(s²) rises to a peak, falls to a dip and rises again: f′ ∝ (s² − peak²)(s² − dip²). It is best when
    /// the dip is as low as f(low) and the peak as high as f(high), and each condition gives one point.
    /// </summary>
    [MethodImpl(Inline)]
    private Polynomial Quadratic(double h)
    {
        var dip = _low + (_high - _low) * (0.75 + 0.07 * h);
        var peak = TurningPoint(dip, _low);
        double sum = (peak * peak + dip * dip) * (1.0 / 3), product = peak * peak * dip * dip;
        double Curve(double s) => s * (product + s * s * (0.2 * s * s - sum));
        var scale = Narrow(Math.Min(Curve(_low), Curve(dip)), Math.Max(Curve(peak), Curve(_high)));
        return new(scale * product, -scale * sum, 0.2 * scale);
    }

    /// <summary>
    /// Here f has two peaks and two dips. They start at the extrema of Chebyshev's polynomial, and a fitted correction
    /// moves them near the minimax ones. The next interval is computed exactly, however rough the fit.
    /// </summary>
    [MethodImpl(Inline)]
    private Polynomial Quartic(double middle, double h)
    {
        double At(double chebyshev, double a, double b) => middle * (1 + h * (chebyshev + h * (a + h * b)));
        double peak1 = At(-0.809, 0.0965, 0.1247), dip1 = At(-0.309, 0.314, 0.0263);
        double peak2 = At(0.309, 0.3017, -0.0689), dip2 = At(0.809, 0.1086, -0.0373);
        double sum1 = peak1 * peak1 + dip1 * dip1, product1 = peak1 * peak1 * dip1 * dip1;
        double sum2 = peak2 * peak2 + dip2 * dip2, product2 = peak2 * peak2 * dip2 * dip2;

        // p(x) = x⁴ + c3·x³ + c2·x² + c1·x + c0.
        double c3 = -9.0 / 7 * (sum1 + sum2), c2 = 1.8 * (product1 + product2 + sum1 * sum2);
        double c1 = -3 * (sum1 * product2 + sum2 * product1), c0 = 9 * product1 * product2;
        double Curve(double s) => s * (c0 + s * s * (c1 + s * s * (c2 + s * s * (c3 + s * s))));
        var scale = Narrow(
            Math.Min(Curve(_low), Math.Min(Curve(dip1), Curve(dip2))),
            Math.Max(Curve(_high), Math.Max(Curve(peak1), Curve(peak2))));
        double linear = c3 / 2, constant = (c2 - linear * linear) / 2;
        return new(scale * (c0 - constant * constant), scale * (c1 - 2 * linear * constant), scale)
        {
            IsQuartic = true,
            InnerConstant = constant,
            InnerLinear = linear,
        };
    }

    /// <summary>Centres the next interval on 1, and returns the factor that does so.</summary>
    [MethodImpl(Inline)]
    private double Narrow(double least, double greatest)
    {
        var scale = 2 / (least + greatest);
        (_low, _high) = (least * scale, greatest * scale);
        return scale;
    }
}
