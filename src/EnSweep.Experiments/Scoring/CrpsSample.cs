using EnSweep.Numerics;

namespace EnSweep.Experiments.Scoring;

/// <summary>
/// An unbiased sample of CRPS = E|X − truth| − ½E|X − X′|, at a cost linear in m. Each analysis takes every sixteenth
/// variable, and the pairs of members whose indices differ by one offset. Both choices rotate from cycle to cycle.
/// </summary>
internal static class CrpsSample
{
    private const int Stride = 16;

    public static void Add(Analysis analysis, RunningSum terms)
    {
        var ensemble = analysis.Ensemble;
        for (var i = analysis.Number % Stride; i < ensemble.Variables; i += Stride)
        {
            var offset = 1 + (int)(((long)analysis.Number / Stride + i) % (ensemble.Members - 1));
            terms.Add(!analysis.HasMembers ? OfGaussian(ensemble.Row(i), analysis.Truth[i])
                : analysis.Weights.IsEmpty ? OfMembers(ensemble.Row(i), analysis.Truth[i], offset)
                : OfParticles(ensemble.Row(i), analysis.Weights, analysis.Truth[i], offset));
        }
    }

    /// <summary>(1/m) Σⱼ |xⱼ − truth| − ((m − 1)/2m²) Σⱼ |xⱼ − xⱼ₊ₖ|, for the offset k.</summary>
    private static double OfMembers(ReadOnlySpan<double> x, double truth, int offset)
    {
        double errors = 0, distances = 0;
        for (int j = 0, k = offset; j < x.Length; j++, k = k + 1 == x.Length ? 0 : k + 1)
        {
            errors += Math.Abs(x[j] - truth);
            distances += Math.Abs(x[j] - x[k]);
        }

        return (errors - distances * (x.Length - 1) / (2 * x.Length)) / x.Length;
    }

    /// <summary>Σⱼ wⱼ|xⱼ − truth| − ((m − 1)/2) Σⱼ wⱼwⱼ₊ₖ|xⱼ − xⱼ₊ₖ|.</summary>
    private static double OfParticles(ReadOnlySpan<double> x, ReadOnlySpan<double> w, double truth, int offset)
    {
        double errors = 0, distances = 0;
        for (int j = 0, k = offset; j < x.Length; j++, k = k + 1 == x.Length ? 0 : k + 1)
        {
            errors += w[j] * Math.Abs(x[j] - truth);
            distances += w[j] * w[k] * Math.Abs(x[j] - x[k]);
        }

        return errors - distances * (x.Length - 1) / 2;
    }

    /// <summary>σ[z(2Φ(z) − 1) + 2φ(z) − 1/√π], with Φ by Abramowitz and Stegun's 26.2.16, good to 1e-5.</summary>
    private static double OfGaussian(ReadOnlySpan<double> x, double truth)
    {
        double sum = 0, squares = 0;
        foreach (var value in x)
        {
            sum += value - x[0];
            squares += (value - x[0]) * (value - x[0]);
        }

        var error = Math.Abs(x[0] + sum / x.Length - truth);
        var spread = Math.Sqrt((squares - sum * sum / x.Length) / (x.Length - 1));
        if (!(error < 40 * spread))
            return error;
        var z = error / spread;
        var density = PortableMath.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI);
        var t = 1 / (1 + 0.33267 * z);
        var tail = density * t * (0.4361836 + t * (-0.1201676 + t * 0.937298));
        return spread * (z * (1 - 2 * tail) + 2 * density - 1 / Math.Sqrt(Math.PI));
    }
}
