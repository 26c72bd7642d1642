using System.Diagnostics;
using EnSweep.Experiments.Sweeps;
using EnSweep.Experiments.Tuning;
using EnSweep.Programs;

namespace EnSweep.Experiments.Runs;

/// <summary>Estimates a sweep's CPU time on this machine by computing the first cycles of some of its runs.</summary>
internal static class CostEstimate
{
    private const int Samples = 48;
    private const double GoldenSection = 0.6180339887498949;

    private static readonly TimeSpan Slice = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan Budget = TimeSpan.FromSeconds(5);

    /// <exception cref="InvalidOperationException">A sampled run failed.</exception>
    public static double CoreSeconds(
        Sweep sweep, IReadOnlyList<RunSpec> runs, IProgramHost models, CancellationToken cancellation)
    {
        var costs = new double[runs.Count];
        var total = 0.0;
        for (var i = 0; i < runs.Count; i++)
            costs[i] = total += RunCost.PerCycle(runs[i]);

        // Runs are drawn in proportion to their expected cost. Golden-section steps cover the grid evenly wherever the
        // budget ends, and fall in with none of its periods.
        var clock = Stopwatch.StartNew();
        List<double> ratios = [];
        for (var i = 1; i <= Math.Min(Samples, 2 * runs.Count) && (i == 1 || clock.Elapsed < Budget); i++)
        {
            cancellation.ThrowIfCancellationRequested();
            var found = Array.BinarySearch(costs, i * GoldenSection % 1 * total);
            var run = runs[found < 0 ? ~found : found];
            ratios.Add(Measure(run, sweep.Restarts, models) / RunCost.PerCycle(run));
        }

        return ratios.Average() * (sweep.Tuning == TuningMode.Race ? RacedCost(runs, sweep.Tune) : total);
    }

    private static double RacedCost(IEnumerable<RunSpec> runs, Tune tune) => runs.GroupBy(tune.CellIdOf).Sum(cell =>
        cell.Sum(RunCost.PerCycle) * new Course(cell.First(), tune).ExpectedShare(cell.Distinct(tune).Count()));

    /// <summary>
    /// The first slice, which holds the set-up and the compiler's work, counts once and sets no pace.
    /// </summary>
    private static double Measure(RunSpec run, int restarts, IProgramHost models)
    {
        var active = new ActiveRun(run, attempt: 1, resumeFrom: null, models, node: "");
        var ended = active.Advance(Slice, run.TotalCycles);
        var (warm, started) = (active.CyclesCompleted, ThreadClock.Seconds());
        var clock = Stopwatch.StartNew();
        ended ??= active.Advance(Slice, run.TotalCycles);

        // A user's program computes in another process, which this thread's CPU time does not show.
        var spent = run.Programs.Any() ? clock.Elapsed.TotalSeconds : ThreadClock.Seconds() - started;
        return ended?.Status switch
        {
            null => spent / (active.CyclesCompleted - warm) * run.TotalCycles,
            AttemptStatus.Failed => throw new InvalidOperationException($"A trial of {run} failed: {ended.Reason}"),
            AttemptStatus.Diverged => ended.Progress.CpuSeconds * (1 + restarts),
            _ => ended.Progress.CpuSeconds,
        };
    }
}
