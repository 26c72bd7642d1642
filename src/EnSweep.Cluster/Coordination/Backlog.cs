using EnSweep.Cluster.Scheduling;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Tuning;
using EnSweep.Storage.Cells;
using EnSweep.Storage.Ledgers;

namespace EnSweep.Cluster.Coordination;

/// <summary>Finds what is left of a plan. It reads a cell at a time, since a million histories fit no memory.</summary>
internal static class Backlog
{
    /// <param name="whole">All that the sweeps ask for.</param>
    /// <param name="ledger">Has all that the job has stored.</param>
    /// <param name="retryFailed">Whether a failed run keeps its cell open.</param>
    /// <param name="keep">Gets the histories of the cells that are left.</param>
    public static SweepPlan Of(SweepPlan whole, Ledger ledger, bool retryFailed, Action<RunHistory> keep)
    {
        var stored = ledger.ReadRunIds();
        var (left, settled) = (new List<CellPlan>(), default(Share));
        foreach (var plan in whole.Cells)
        {
            if (plan.Runs.Any(run => stored.Contains(run.Id)))
            {
                var cell = new CellState(plan);
                cell.Runs.AddRange(plan.Runs.Select(run => new RunState(ledger.ReadHistory(run), 0) { Cell = cell }));
                var hasFailed = cell.Runs.Exists(run => run.History.Last?.Status == AttemptStatus.Failed);
                if (!(retryFailed && hasFailed) && cell.NextRound() is { Legs: [], Pruned: [] })
                {
                    settled = cell.Runs.Aggregate(settled, (sum, run) => sum + run.Count());
                    continue;
                }

                cell.Runs.ForEach(run => keep(run.History));
            }

            left.Add(plan);
        }

        return whole with { Cells = left, Settled = settled };
    }
}
