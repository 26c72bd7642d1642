using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Tuning;
using EnSweep.Storage.Cells;
using EnSweep.Storage.Ledgers;

namespace EnSweep.Cluster.Scheduling;

/// <summary>A run, as the scheduler tracks it.</summary>
/// <param name="history">What the ledger holds.</param>
/// <param name="order">Its place in the sweep, which breaks ties.</param>
internal sealed class RunState(RunHistory history, int order)
{
    private readonly int _megabytes = Need.MegabytesOf(history.Run);

    public RunHistory History { get; set; } = history;

    public RunSpec Spec => History.Run;

    public int Order => order;

    public double CostPerCycle { get; } = RunCost.PerCycle(history.Run);

    public Need Need => Need.Of(Spec, _megabytes);

    /// <summary>Null once no open sweep asks for the run.</summary>
    public CellState? Cell { get; set; }

    /// <summary>The end of its leg, or zero if there is nothing to compute for now.</summary>
    public int StopAt { get; set; }

    /// <summary>Who is computing it.</summary>
    public Lease? Lease { get; set; }

    /// <summary>The cost of its leg while it waits in line. It is the line's key, so only the line sets it.</summary>
    public double? QueuedCost { get; set; }

    /// <summary>Times that it threw since it last came further.</summary>
    public int Errors { get; set; }

    /// <summary>What it last added to the sweep's progress.</summary>
    public Share Counted { get; set; }

    public bool HasArrived => History.IsSettled(Cell!.Restarts) || History.CyclesDone >= StopAt;

    /// <summary>
    /// Whether news of this attempt can still count: rows follow each other, and are final unless pruned.
    /// </summary>
    public bool Expects(int attempt) => attempt == History.NextAttempt && !History.IsSettled(int.MaxValue);

    public Share Count()
    {
        if (Cell is null)
            return default;

        var status = History.Last?.Status;
        var isPruned = status == AttemptStatus.Pruned && StopAt == 0;
        var isDone = isPruned || History.IsSettled(Cell.Restarts);
        var diverged = History.NextAttempt - 1;
        var reached = Math.Max(History.CyclesDone, Lease?.Cycles ?? 0);
        var ended = History.Attempts.Where(row => row.Status is AttemptStatus.Completed or AttemptStatus.Diverged);
        return new Share(
            new Tally(1, isDone ? 1 : 0, diverged, status == AttemptStatus.Failed ? 1 : 0, isPruned ? 1 : 0),
            CostPerCycle * (reached + ended.Sum(row => (double)row.Progress.Cycles)),
            CostPerCycle * Math.Max(0, StopAt - reached));
    }
}
