using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Twin;

namespace EnSweep.Experiments.Tuning;

/// <summary>One candidate in a cell's race, with a run for each seed.</summary>
internal sealed class Entrant(Tune tune, IReadOnlyList<RunHistory> runs, int restarts)
{
    public string Name => tune.Describe(runs[0].Run);

    private IEnumerable<RunHistory> Unsettled => runs.Where(run => !run.IsSettled(restarts));

    public static List<Entrant> Of(IEnumerable<RunHistory> cell, Tune tune, int restarts) =>
        [.. tune.Candidates(cell, history => history.Run).Select(runs => new Entrant(tune, runs, restarts))];

    /// <summary>The mean over the seeds, raised by so many of its standard errors; null unless all completed.</summary>
    public double? FinalRmsePlus(double standardErrors)
    {
        var results = runs.Select(run => run.Last?.Statistics).OfType<RunStatistics>().ToList();
        if (results.Count < runs.Count)
            return null;
        var mean = SeedMean.Of(results);
        return mean.Rmse + (standardErrors * (mean.BareError ?? 0));
    }

    public IEnumerable<Leg> LegsTo(Mark mark) =>
        Unsettled.Where(run => TraceTo(run, mark.Blocks) is null).Select(run => new Leg(run.Run, mark.Cycle));

    public IEnumerable<Leg> LegsToEnd() => Unsettled.Select(run => new Leg(run.Run, run.Run.TotalCycles));

    /// <summary>The RMSE of each block, averaged over the seeds; empty if a seed never got that far.</summary>
    public double[] ErrorsAt(Mark mark)
    {
        var (from, to) = (mark.FirstBlock, mark.Blocks);
        var traces = runs.Select(run => TraceTo(run, to)).OfType<IReadOnlyList<double>>().ToList();
        return traces.Count < runs.Count
            ? []
            : [.. Enumerable.Range(from, to - from).Select(block => traces.Average(trace => trace[block]))];
    }

    /// <summary>A row for each run that stands at a checkpoint and has no row that says so.</summary>
    public IEnumerable<Attempt> PrunedRows(string reason) => Unsettled
        .Where(run => run.CyclesDone > 0)
        .Where(run => run.Last is not { Status: AttemptStatus.Pruned } row || row.Progress.Cycles != run.CyclesDone)
        .Select(run => Attempt.Stopped(run.Run, run.Checkpoint!, AttemptStatus.Pruned, reason));

    /// <summary>The trace of the first attempt that got this far, which no later event can change.</summary>
    private static IReadOnlyList<double>? TraceTo(RunHistory run, int blocks) => run.Attempts
        .Select(attempt => attempt.Progress)
        .Append(run.Checkpoint)
        .FirstOrDefault(progress => progress?.Trace.Count >= blocks)?.Trace;
}
