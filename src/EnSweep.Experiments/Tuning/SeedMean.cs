using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;

namespace EnSweep.Experiments.Tuning;

/// <summary>
/// A score's mean over seeds. Twice the error covers the true mean about 95% of the time, and the bare error is the
/// same without Student's t. Both are null for a single run that is too short to have an error.
/// </summary>
public readonly record struct SeedMean(double Value, double? Error, double? UnwidenedError)
{
    private static readonly ConcurrentDictionary<int, double> Quantiles = [];

    /// <summary>Null unless every run has the score.</summary>
    public static SeedMean? Of(IReadOnlyList<Attempt> runs, Score score) => runs.All(run => score.Of(run) is not null)
        ? Of([.. runs.Select(run => (score.Of(run)!.Value, score.ErrorOf(run)))])
        : null;

    /// <summary>
    /// For k seeds, error = max(√Σse² / k, (t / 2) s / √k), where s is the standard deviation between the seeds. That
    /// shows slow variation which a run's own batch means miss. Few seeds give s only roughly, hence Student's t.
    /// </summary>
    public static SeedMean Of(IReadOnlyList<(double Value, double? Error)> runs)
    {
        var seeds = runs.Count;
        var mean = runs.Average(run => run.Value);
        if (seeds == 1)
            return new(mean, runs[0].Error, runs[0].Error);
        var within = runs.Select(run => run.Error ?? 0).Aggregate(double.Hypot) / seeds;
        var between = runs.Select(run => run.Value - mean).Aggregate(double.Hypot) / Math.Sqrt(seeds * (seeds - 1.0));
        return new(mean, Math.Max(within, between * StudentQuantile(seeds - 1) / 2), Math.Max(within, between));
    }

    /// <summary>Student's t at the tail probability of z = 2, rounded so that it is the same on any platform.</summary>
    public static double StudentQuantile(int freedom) =>
        Quantiles.GetOrAdd(freedom, degrees => Math.Round(StudentT.InvCDF(0, 1, degrees, Normal.CDF(0, 1, 2)), 3));
}
