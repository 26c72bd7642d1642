using System.Runtime.CompilerServices;

namespace EnSweep.Numerics;

/// <summary>
/// The polynomials of a Newton-Schulz iteration. If the eigenvalues x of M lie in a known interval, each step gives the
/// quadratic p that brings x·p(x)² nearest to 1, and so the next interval: about 18 times narrower while it is wide,
/// and converging cubically after that.
/// </summary>
internal struct RootSchedule(double lowest, double highest)
{
    /// <summary>The relative error of the root at which the iteration ends.</summary>
    private const double Accuracy = 1e-13;

    // The interval of s = √x.
    private double _low = Math.Sqrt(lowest);
    private double _high = Math.Sqrt(highest);

    public readonly bool IsDone => _high - _low < 2 * Accuracy;

    /// <summary>
    /// The next p(x) = Constant + Linear·x + Quadratic·x², with no quadratic term if it can finish without.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public (double Constant, double Linear, double Quadratic) Next()
    {
        var halfWidth = (_high - _low) / 2;
        if (1.5 * halfWidth * halfWidth < Accuracy && Math.Abs(_low + halfWidth - 1) < Accuracy)
        {
            _low = _high = 1;
            return (1.5, -0.5, 0);
        }

        // f(s) = s·p(s²) rises to a peak, falls to a dip and rises again: f′ ∝ (s² − peak²)(s² − dip²). It is best
        // when the dip is as low as f(low) and the peak as high as f(high), and each condition gives one point.
        var dip = _low + (_high - _low) * (0.75 + 0.07 * halfWidth / (_low + halfWidth));
        var peak = TurningPoint(dip, _low);
        double sum = (peak * peak + dip * dip) / 3, product = peak * peak * dip * dip;
        double Curve(double s) => s * (product + s * s * (s * s / 5 - sum));
        double least = Math.Min(Curve(_low), Curve(dip)), greatest = Math.Max(Curve(peak), Curve(_high));
        var scale = 2 / (least + greatest);
        (_low, _high) = (least * scale, greatest * scale);
        return (scale * product, -scale * sum, scale / 5);
    }

    /// <summary>
    /// The turning point t for which f is the same at <paramref name="other"/> and at the interval's end.
    /// </summary>
    private static double TurningPoint(double other, double end) => Math.Sqrt(
        (other * other * (2 * other + 4 * end) + end * end * (6 * other + 3 * end)) / (5 * (2 * other + end)));
}
