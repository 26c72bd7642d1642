using System.Collections.Concurrent;
using EnSweep.Experiments.Twin;
using MathNet.Numerics.Distributions;

namespace EnSweep.Experiments.Tuning;

/// <summary>The mean RMSE of some seeds, and an error of which ±2 cover the true mean about 95% of the time.</summary>
/// <param name="Rmse">The mean.</param>
/// <param name="Error">Null for a lone run that is too short to have one.</param>
/// <param name="BareError">The same without Student's t, which is sevenfold for two seeds.</param>
internal readonly record struct SeedMean(double Rmse, double? Error, double? BareError)
{
    private static readonly ConcurrentDictionary<int, double> Quantiles = [];

    public static SeedMean Of(IReadOnlyList<RunStatistics> runs) => Of([.. runs.Select(run => (run.Rmse, run.RmseSe))]);

    /// <summary>
    /// Batch means miss what varies more slowly than a batch, which the scatter between seeds shows. A few seeds give
    /// that scatter only roughly, so it is widened by Student's t, and never trusted below the runs' own errors.
    /// </summary>
    public static SeedMean Of(IReadOnlyList<(double Rmse, double? RmseSe)> runs)
    {
        var (seeds, mean) = (runs.Count, runs.Average(run => run.Rmse));
        if (seeds == 1)
            return new(mean, runs[0].RmseSe, runs[0].RmseSe);
        var within = runs.Select(run => run.RmseSe ?? 0).Aggregate(double.Hypot) / seeds;
        var between = runs.Select(run => run.Rmse - mean).Aggregate(double.Hypot) / Math.Sqrt(seeds * (seeds - 1.0));
        return new(mean, Math.Max(within, between * StudentsTwo(seeds - 1) / 2), Math.Max(within, between));
    }

    /// <summary>
    /// The value that Student's t exceeds as rarely as a standard normal number exceeds 2. It is rounded, so that it
    /// does not depend on the platform's exp and log.
    /// </summary>
    public static double StudentsTwo(int freedom) =>
        Quantiles.GetOrAdd(freedom, degrees => Math.Round(StudentT.InvCDF(0, 1, degrees, Normal.CDF(0, 1, 2)), 3));
}
