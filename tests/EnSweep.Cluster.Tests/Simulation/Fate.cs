using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Scoring;
using EnSweep.Experiments.Twin;

namespace EnSweep.Cluster.Tests.Simulation;

/// <summary>
/// Stands in for the engine: how an attempt goes depends on its run and its number alone, as in earnest.
/// </summary>
/// <param name="divergence">The share of attempts that diverge.</param>
internal sealed class Fate(double divergence = 0)
{
    /// <summary>The cycle at which the attempt ends.</summary>
    public int EndOf(RunSpec run, int attempt) =>
        Diverges(run, attempt) ? (int)(run.TotalCycles * Draw(run, attempt, 1)) : run.TotalCycles;

    public bool Diverges(RunSpec run, int attempt) => Draw(run, attempt, 0) < divergence;

    public static Progress ProgressOf(RunSpec run, int attempt, int cycles, string node) => new(
        attempt,
        cycles,
        0,
        [.. Enumerable.Range(0, cycles / TwinExperiment.TraceBlock).Take(192).Select(i => ErrorOf(run, attempt, i))],
        node);

    public Attempt Outcome(RunSpec run, int attempt, string node)
    {
        var progress = ProgressOf(run, attempt, EndOf(run, attempt), node);
        return Diverges(run, attempt)
            ? Attempt.Stopped(run, progress, AttemptStatus.Diverged, "simulated")
            : new(
                run, progress, AttemptStatus.Completed, null, MadeUpScores.Of(ErrorOf(run, attempt, -1), null), "");
    }

    /// <summary>The rows of an exhaustive sweep: each run's attempts up to the first that completes.</summary>
    public IEnumerable<Attempt> Attempts(RunSpec run, int restarts) => Enumerable.Range(1, restarts + 1)
        .TakeWhile(attempt => attempt == 1 || Diverges(run, attempt - 1))
        .Select(attempt => Outcome(run, attempt, ""));

    private static double ErrorOf(RunSpec run, int attempt, int block) =>
        0.3 + Math.Abs(run.Get(Catalog.Inflation) - 1.1) + (0.1 * Draw(run, attempt, block + 3));

    private static double Draw(RunSpec run, int attempt, int purpose)
    {
        var bits = Convert.ToUInt64(run.Id, 16) + (0x9E3779B97F4A7C15 * (ulong)((attempt << 16) + purpose));
        bits = (bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93;
        return ((bits ^ (bits >> 32)) & 0xFFFFFF) / (double)0x1000000;
    }
}
