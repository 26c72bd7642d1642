using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Tuning;

namespace EnSweep.Cluster.Scheduling;

/// <summary>
/// What a ledger held when it was opened. Each run's part is handed out once, when a plan first names it.
/// </summary>
/// <param name="attempts">In the order of their numbers within each run.</param>
/// <param name="checkpoints">By run.</param>
internal sealed class StoredRuns(IEnumerable<Attempt> attempts, Dictionary<string, Progress> checkpoints)
{
    private readonly Dictionary<string, Attempt[]> _attempts =
        attempts.GroupBy(attempt => attempt.Run.Id).ToDictionary(run => run.Key, run => run.ToArray());

    public RunHistory Take(RunSpec run)
    {
        _attempts.Remove(run.Id, out var rows);
        checkpoints.Remove(run.Id, out var checkpoint);
        return new RunHistory(
            run, rows is null ? [] : Array.ConvertAll(rows, row => row with { Run = run }), checkpoint);
    }
}
