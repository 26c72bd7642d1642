using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Experiments.Tuning;

namespace EnSweep.Results.Cells;

/// <summary>A cell as one sweep asks for it: it knows which of its runs are still missing.</summary>
internal sealed class SweepCell : Cell
{
    public SweepCell(Sweep sweep, IReadOnlyList<RunHistory> runs)
        : base(runs[0].Run, [.. runs.SelectMany(run => run.Attempts)])
    {
        var raceIsOver = sweep.Tuning == TuningMode.Race && Best is not null && runs.All(run => run.Last is not null);

        RunCount = runs.Count;
        Inflations = [.. runs.Select(run => run.Run.Inflation).OfType<double>().Distinct().Order()];
        Seeds = runs.DistinctBy(run => run.Run.Get(Catalog.Seed)).Count();
        IsFinished = raceIsOver || runs.All(run => run.IsSettled(sweep.Restarts));
    }

    public string Method => Run.Get(Catalog.Method);

    /// <summary>In rising order; empty for a method that takes none.</summary>
    public IReadOnlyList<double> Inflations { get; }

    public int RunCount { get; }

    public int Seeds { get; }

    /// <summary>Whether nothing is left to compute.</summary>
    public bool IsFinished { get; }

    /// <summary>The largest inflation won, so a larger one might do better still.</summary>
    public bool IsBestAtTop => Inflations.Count > 1 && Best?.Inflation == Inflations[^1];

    /// <summary>The smallest inflation won, and one nearer to 1 might do better still.</summary>
    public bool IsBestAtBottom => Inflations is [> 1 and var least, _, ..] && Best?.Inflation == least;

    public bool HasFailures => Attempts.Any(attempt => attempt.Status == AttemptStatus.Failed);

    /// <summary>What a reader should know before trusting <see cref="Cell.Best"/>.</summary>
    public IEnumerable<string> Caveats()
    {
        if (!IsFinished)
            yield return Attempts.Count == 0 ? "not run yet" : "unfinished";
        if (HasFailures)
            yield return "failed runs";
        else if (IsFinished && Best is null)
            yield return "diverged";
        if (IsFinished && IsBestAtTop)
            yield return "top of range";
        if (IsFinished && IsBestAtBottom)
            yield return "bottom of range";
        if (Attempts.Any(Revisions.IsDoubtful))
            yield return "outdated";
        if (Best is { NeededRestart: true })
            yield return "restarted";
        if (Best?.Seeds < Seeds)
            yield return $"{Best.Seeds} of {Seeds} seeds";
    }
}
