using EnSweep.Filters;
using EnSweep.Numerics;

namespace EnSweep.Experiments.Twin;

/// <summary>
/// An unbiased sample of the CRPS, E|X − truth| − ½E|X − X′|, at a cost linear in m. Each cycle takes every sixteenth
/// variable, and of all pairs of members those that lie a given number apart. Both choices move on in turn.
/// </summary>
/// <param name="isGaussian">Whether the members only carry the mean and covariance of a method that has none.</param>
internal sealed class CrpsSample(bool isGaussian)
{
    private const int Stride = 16;

    private double _sum, _count;

    public double? Mean => _count > 0 ? Math.Max(0, _sum / _count) : null;

    /// <param name="turn">Counts the analyses.</param>
    /// <param name="ensemble">The analysis.</param>
    /// <param name="weights">Of its members; empty if they are equal.</param>
    /// <param name="truth">What it should be.</param>
    public void Add(long turn, Ensemble ensemble, ReadOnlySpan<double> weights, Vector truth)
    {
        for (var i = (int)(turn % Stride); i < ensemble.Variables; i += Stride)
        {
            var apart = 1 + (int)((turn / Stride + i) % (ensemble.Members - 1));
            _sum += isGaussian ? OfGaussian(ensemble.Row(i), truth[i])
                : weights.IsEmpty ? OfMembers(ensemble.Row(i), truth[i], apart)
                : OfParticles(ensemble.Row(i), weights, truth[i], apart);
            _count++;
        }
    }

    public void Carry(Archive archive) => (_sum, _count) = (archive.Carried(_sum), archive.Carried(_count));

    private static double OfMembers(ReadOnlySpan<double> x, double truth, int apart)
    {
        double miss = 0, gap = 0;
        for (int j = 0, k = apart; j < x.Length; j++, k = k + 1 == x.Length ? 0 : k + 1)
            (miss, gap) = (miss + Math.Abs(x[j] - truth), gap + Math.Abs(x[j] - x[k]));
        return (miss - gap * (x.Length - 1) / (2 * x.Length)) / x.Length;
    }

    private static double OfParticles(ReadOnlySpan<double> x, ReadOnlySpan<double> w, double truth, int apart)
    {
        double miss = 0, gap = 0;
        for (int j = 0, k = apart; j < x.Length; j++, k = k + 1 == x.Length ? 0 : k + 1)
            (miss, gap) = (miss + w[j] * Math.Abs(x[j] - truth), gap + w[j] * w[k] * Math.Abs(x[j] - x[k]));
        return miss - gap * (x.Length - 1) / 2;
    }

    /// <summary>σ[z(2Φ(z) − 1) + 2φ(z) − 1/√π], with Φ by Abramowitz and Stegun's 26.2.16, good to 1e-5.</summary>
    private static double OfGaussian(ReadOnlySpan<double> x, double truth)
    {
        double sum = 0, squares = 0;
        foreach (var value in x)
            (sum, squares) = (sum + (value - x[0]), squares + (value - x[0]) * (value - x[0]));
        var miss = Math.Abs(x[0] + sum / x.Length - truth);
        var spread = Math.Sqrt((squares - sum * sum / x.Length) / (x.Length - 1));
        if (!(miss < 40 * spread))
            return miss;
        var z = miss / spread;
        var (density, t) = (PortableMath.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI), 1 / (1 + 0.33267 * z));
        var tail = density * t * (0.4361836 + t * (-0.1201676 + t * 0.937298));
        return spread * (z * (1 - 2 * tail) + 2 * density - 1 / Math.Sqrt(Math.PI));
    }
}
