namespace EnSweep.Experiments.Tuning;

/// <summary>One combination of the tuned values in a cell's race, with a run for each seed.</summary>
internal sealed class Candidate(Tune tune, IReadOnlyList<RunHistory> runs, int restarts)
{
    public string Name => tune.Describe(runs[0].Run);

    public Seeds CompletedSeeds => Seeds.Of(runs.Where(run => run.Last?.Scores is not null));

    private IEnumerable<RunHistory> Unsettled => runs.Where(run => !run.IsSettled(restarts));

    /// <summary>The mean over the completed seeds, of which there must be one. Null if one lacks the score.</summary>
    public SeedMean? Result(Score score) =>
        SeedMean.Of([.. runs.Select(run => run.Last).OfType<Attempt>().Where(row => row.Scores is not null)], score);

    public IEnumerable<Segment> SegmentsTo(Milestone milestone) =>
        Unsettled.Where(run => TraceTo(run, milestone) is null).Select(run => new Segment(run.Run, milestone.Cycle));

    public IEnumerable<Segment> SegmentsToEnd() => Unsettled.Select(run => new Segment(run.Run, run.Run.TotalCycles));

    /// <summary>The seeds that got this far. The others failed, or diverged earlier in every attempt.</summary>
    public Seeds SeedsAt(Milestone milestone) => Seeds.Of(runs.Where(run => TraceTo(run, milestone) is not null));

    /// <summary>The traced score in each block, averaged over the seeds that got this far. There must be one.</summary>
    public double[] ErrorsAt(Milestone milestone)
    {
        var traces = runs.Select(run => TraceTo(run, milestone)).OfType<IReadOnlyList<double>>().ToList();
        var blocks = Enumerable.Range(milestone.FirstBlock, milestone.Blocks - milestone.FirstBlock);
        return [.. blocks.Select(block => traces.Average(trace => trace[block]))];
    }

    /// <summary>A <c>pruned</c> row for each unfinished run, unless its last row already says the same.</summary>
    public IEnumerable<Attempt> PrunedRows(string reason) => Unsettled
        .Where(run => run.Last is not { Status: AttemptStatus.Pruned } row || row.Progress.Cycles != run.CyclesDone)
        .Select(run => Attempt.Stopped(run.Run, run.Reached, AttemptStatus.Pruned, reason));

    /// <summary>The trace of the first attempt that got this far. No later event can change it.</summary>
    private static IReadOnlyList<double>? TraceTo(RunHistory run, Milestone milestone) => run.Attempts
        .Select(attempt => attempt.Progress)
        .Append(run.Checkpoint)
        .FirstOrDefault(progress => progress?.Trace.Count >= milestone.Blocks)?.Trace;
}

/// <summary>A set of seeds, which is equal to any other with the same members.</summary>
internal readonly record struct Seeds(int Count, string Members)
{
    public static Seeds Of(IEnumerable<RunHistory> runs) =>
        new(runs.Count(), string.Join(' ', runs.Select(run => run.Run.Get(Catalog.Seed))));
}
