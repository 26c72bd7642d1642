using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Experiments.Tuning;
using EnSweep.Experiments.Twin;
using EnSweep.Storage.Cells;

namespace EnSweep.Reporting.Comparisons;

/// <summary>A score's RMSE times a number.</summary>
internal readonly record struct Term(double Weight, Score Score);

/// <summary>
/// The standard error of a sum of terms, such as the difference of two methods. Runs with one seed meet the same hard
/// and easy spells, which a difference cancels. So they are paired by seed, and within a seed through time.
/// </summary>
internal sealed class Pairing(SweepResults results)
{
    /// <summary>In shorter runs the filter's start still shows, and batch means understate the error.</summary>
    public const int FewestCycles = 1000, ShortestSpinup = 100;

    /// <summary>The standard errors by which a number must clear a bound.</summary>
    public const double Decisive = 2;

    /// <summary>With fewer, Student's t takes away what pairing gains.</summary>
    private const int FewestBlocks = 6;

    private const int FewestLongBatches = 16, BatchesOfARun = 32;

    /// <summary>By how much chance lets a run's own error exceed that which its trace shows.</summary>
    private const double Leeway = 1.5;

    private readonly Dictionary<string, double[]> _deviations = [];

    public bool IsLongEnough => results.Sweep is { Cycles: >= FewestCycles, Spinup: >= ShortestSpinup };

    private int BlocksInBatch => Math.Max(1, Math.Min(
        results.Sweep.Cycles / BatchesOfARun / TwinExperiment.TraceBlock, BlocksOf(results.Sweep) / FewestLongBatches));

    /// <summary>Whether its runs leave enough of a trace to be paired through time.</summary>
    public static bool HasBlocksEnough(Sweep sweep) => BlocksOf(sweep) >= FewestBlocks;

    public bool HasTraces(Score score) => score.Runs.All(run => DeviationsOf(run).Length > 0);

    /// <summary>Null if a lone seed is too short to have one.</summary>
    public double? ErrorOf(IEnumerable<Term> terms) => terms
        .GroupBy(term => string.Join(' ', term.Score.Runs.Select(run => run.Run.Get(Catalog.Seed))))
        .Select(sameSeeds => ErrorOverSeeds([.. sameSeeds]))
        .Aggregate((double?)0, (sum, next) => (sum, next) is ({ } a, { } b) ? double.Hypot(a, b) : null);

    private static int FirstBlockOf(Sweep sweep) =>
        (sweep.Spinup + TwinExperiment.TraceBlock - 1) / TwinExperiment.TraceBlock;

    /// <summary>The blocks of a trace that lie wholly after the spin-up.</summary>
    private static int BlocksOf(Sweep sweep) =>
        Math.Min((sweep.Spinup + sweep.Cycles) / TwinExperiment.TraceBlock, TwinExperiment.MaxTraceBlocks)
        - FirstBlockOf(sweep);

    private static double SpreadOf(double[] deviations) =>
        deviations.Aggregate(double.Hypot) / Math.Sqrt(deviations.Length - 1);

    private double? ErrorOverSeeds(List<Term> terms)
    {
        var seeds = Enumerable.Range(0, terms[0].Score.Seeds)
            .Select(seed => terms.ConvertAll(term => (term.Weight, Run: term.Score.Runs[seed])))
            .Select(runs => (runs.Sum(each => each.Weight * each.Run.Statistics!.Rmse), ErrorThroughTime(runs)));
        return SeedMean.Of([.. seeds]).Error;
    }

    /// <summary>
    /// Each run's own error covers all its cycles, and the traces say how those errors go together. What a trace does
    /// not show, such as a late loss of the truth, counts as independent.
    /// </summary>
    private double? ErrorThroughTime(List<(double Weight, Attempt Run)> runs)
    {
        if (runs.Exists(each => each.Run.Statistics!.RmseSe is null))
            return null;

        var batches = runs.Count > 1 ? runs.Min(each => DeviationsOf(each.Run).Length) : 0;
        var shareOfRun = (double)BlocksInBatch * TwinExperiment.TraceBlock / results.Sweep.Cycles;
        var (together, apart) = (new double[batches], 0.0);
        foreach (var (weight, run) in runs)
        {
            var error = run.Statistics!.RmseSe!.Value;
            var spread = batches > 0 ? SpreadOf(DeviationsOf(run)) : 0;
            var shown = Math.Min(error, Leeway * spread * Math.Sqrt(shareOfRun));
            for (var i = 0; i < batches && shown > 0; i++)
                together[i] += weight * shown * DeviationsOf(run)[i] / spread;
            apart = double.Hypot(apart, weight * Math.Sqrt((error - shown) * (error + shown)));
        }

        return batches == 0 ? apart : double.Hypot(apart, SpreadOf(together) * SeedMean.StudentsTwo(batches - 1) / 2);
    }

    /// <summary>Of its batch means from their mean; none if it has no trace to speak of.</summary>
    private double[] DeviationsOf(Attempt run)
    {
        if (_deviations.TryGetValue(run.Run.Id, out var known))
            return known;
        var blocks = HasBlocksEnough(results.Sweep) ? results.TraceOf(run).Skip(FirstBlockOf(results.Sweep)) : [];
        var means = blocks.Chunk(BlocksInBatch).Where(batch => batch.Length == BlocksInBatch)
            .Select(Enumerable.Average)
            .ToList();
        return _deviations[run.Run.Id] = means.Count < FewestBlocks ? [] : [.. means.Select(x => x - means.Average())];
    }
}
