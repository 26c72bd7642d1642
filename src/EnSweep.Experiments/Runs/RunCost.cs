using EnSweep.Experiments.Parameters;
using EnSweep.Filters;

namespace EnSweep.Experiments.Runs;

/// <summary>What a run is expected to cost, from its parameters alone.</summary>
internal static class RunCost
{
    /// <summary>
    /// Rough core-seconds for one cycle, fitted to the paper's grid on one machine. They order the queue and weigh the
    /// progress bar, and callers scale them by what they measure.
    /// </summary>
    public static double PerCycle(RunSpec run)
    {
        const double nanosecond = 1e-9, localWindow = 40;
        double n = run.Get(Catalog.N), m = run.Get(Catalog.M), steps = run.Get(Catalog.T);
        double Analysis(double observations) => (0.14 * m * m * m) + (0.3 * observations * m * m);

        var iterations = run[Catalog.MaxIterations] is int cap ? Math.Min(cap, 2.7 + (0.6 * steps)) : 1;
        var model = 0.8 * n * m * steps;
        var (eachIteration, reduction) = run.Get(Catalog.Method) switch
        {
            Words.LocalIenkfQ => (0.5 * n * Analysis(localWindow), 6 * n * Analysis(localWindow)),
            Words.IenkfQ when run[Catalog.Noise] is not Words.IdentityNoise => (Analysis(n), n * n * n),
            _ => (Analysis(n), Analysis(n)),
        };
        return ((iterations * (model + eachIteration)) + reduction) * nanosecond;
    }

    public static long Bytes(RunSpec run) => Filter.EstimateBytes(
        run.Get(Catalog.N),
        run.Get(Catalog.M),
        observations: ((run.Get(Catalog.N) - 1) / run.Get(Catalog.ObsStride)) + 1,
        SystemBuilder.OptionsOf(run),
        isDense: run[Catalog.Noise] is not Words.IdentityNoise,
        isNonlinear: run.Get(Catalog.ObsSquare) != 0);
}
