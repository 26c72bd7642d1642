using EnSweep.Experiments.Parameters;
using EnSweep.Filters;

namespace EnSweep.Experiments.Runs;

/// <summary>What a run is expected to cost, from its parameters alone.</summary>
internal static class RunCost
{
    /// <summary>
    /// Rough core-seconds for one cycle. Only ratios matter: they order the queue and weigh the progress bar, and
    /// callers scale them by what they measure.
    /// </summary>
    public static double PerCycle(RunSpec run)
    {
        double n = run.Get(Catalog.N), m = run.Get(Catalog.M), steps = run.Get(Catalog.T);
        var iterations = run[Catalog.MaxIterations] is int cap ? Math.Min(cap, 2.5 + (0.6 * steps)) : 1;
        var analyses = run[Catalog.Method] is Words.LocalIenkfQ ? n : 1;
        var model = 12 * n * m * steps;
        var analysis = analyses * ((25 * m * m * m) + (4 * Math.Min(n, 40 * n / analyses) * m * m));
        var reduction = run[Catalog.Noise] is Words.IdentityNoise ? analysis : analysis + (20 * n * n * n);
        return ((iterations * (model + analysis)) + reduction) * 3e-11;
    }

    public static long Bytes(RunSpec run) => Filter.EstimateBytes(
        run.Get(Catalog.N),
        run.Get(Catalog.M),
        observations: ((run.Get(Catalog.N) - 1) / run.Get(Catalog.ObsStride)) + 1,
        SystemBuilder.OptionsOf(run),
        isDense: run[Catalog.Noise] is not Words.IdentityNoise,
        isNonlinear: run.Get(Catalog.ObsSquare) != 0);
}
