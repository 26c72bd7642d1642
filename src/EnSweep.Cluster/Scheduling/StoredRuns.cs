using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Tuning;

namespace EnSweep.Cluster.Scheduling;

/// <summary>
/// What a ledger holds of runs that a job does not know. Each run's part is handed out once, when a plan names it.
/// </summary>
/// <param name="attempts">In the order of their numbers within each run.</param>
/// <param name="checkpoints">By run.</param>
internal sealed class StoredRuns(IEnumerable<Attempt> attempts, Dictionary<string, Progress> checkpoints)
{
    private readonly Dictionary<string, Attempt[]> _attempts =
        attempts.GroupBy(attempt => attempt.Run.Id).ToDictionary(run => run.Key, run => run.ToArray());

    /// <summary>Adds what the ledger holds of a run by now.</summary>
    public void Add(RunHistory history)
    {
        if (history.Attempts.Count > 0)
            _attempts[history.Run.Id] = [.. history.Attempts];
        if (history.Checkpoint is { } checkpoint)
            checkpoints[history.Run.Id] = checkpoint;
    }

    public RunHistory Take(RunSpec run)
    {
        _attempts.Remove(run.Id, out var rows);
        checkpoints.Remove(run.Id, out var checkpoint);
        return new RunHistory(
            run, rows is null ? [] : Array.ConvertAll(rows, row => row with { Run = run }), checkpoint);
    }
}
