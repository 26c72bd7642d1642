using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Experiments.Tuning;
using EnSweep.Programs;

namespace EnSweep.Cluster.Scheduling;

/// <summary>The runs that differ in the tuned parameters and the seed alone, and how to treat them.</summary>
internal sealed record CellPlan(IReadOnlyList<RunSpec> Runs, Tune Tune, TuningMode Tuning, int Restarts)
{
    /// <summary>A grid starts in a corner whose slow runs would set a false pace, so a race is shuffled.</summary>
    public IEnumerable<RunSpec> InStartingOrder =>
        Tuning == TuningMode.Race ? Runs.OrderBy(run => run.Id, StringComparer.Ordinal) : Runs;
}

/// <summary>All that is wanted of one results folder. Making one takes seconds for the largest sweeps.</summary>
/// <param name="Cells">In the files' order.</param>
/// <param name="Missing">Programs that no node has declared yet, whose runs are left out.</param>
internal sealed record SweepPlan(IReadOnlyList<CellPlan> Cells, IReadOnlyList<ProgramName> Missing)
{
    /// <summary>The union of the sweeps. The last says what is tuned, and a cell in several follows the last.</summary>
    public static SweepPlan Of(params IReadOnlyList<Sweep> sweeps) => new(
        [
            .. sweeps.SelectMany(sweep => sweep.Runs(), (sweep, run) => (Sweep: sweep, Run: run))
                .GroupBy(entry => sweeps[^1].Tune.CellIdOf(entry.Run))
                .Select(cell => new CellPlan(
                    [.. cell.Select(entry => entry.Run).DistinctBy(run => run.Id)],
                    sweeps[^1].Tune,
                    cell.Last().Sweep.Tuning,
                    cell.Last().Sweep.Restarts)),
        ],
        [.. sweeps.SelectMany(sweep => sweep.Unbound).Distinct()]);
}
