using EnSweep.Experiments.Parameters;
using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.Experiments.Sweeps;

/// <summary>What in a valid sweep may not be as its author meant it.</summary>
internal static class SweepWarnings
{
    /// <summary>Variables further apart in size than this need scales.</summary>
    private const double WideApart = 1000;

    /// <summary>The warnings that the file alone gives rise to.</summary>
    public static IEnumerable<string> OnKeys(Sweep sweep) =>
        [.. OnIdleKeys(sweep), .. OnIdleTuning(sweep), .. OnTunedTruth(sweep, key => key.DecidesTruth)];

    /// <summary>The warnings that follow from what the models declare.</summary>
    public static IEnumerable<string> OnPrograms(Sweep sweep) => OnUnits(sweep).Concat(OnTunedTruth(
        sweep,
        key => key is OwnParameter
            && sweep.Grids.SelectMany(grid => grid.Families()).SelectMany(sweep.TruthKeysOf).Contains(key)));

    private static IEnumerable<string> OnIdleTuning(Sweep sweep) => sweep.Tune.Keys
        .Where(key => key != Catalog.Inflation && !sweep.Grids.Any(grid => grid.OwnKeys.Contains(key)
            || (grid.Uses(key) && grid.Axes.Any(axis => axis.Parameter == key))))
        .Select(key => $"{sweep.Tune.Place}: '{key}' is tuned, but no run is given values for it. List some.");

    private static IEnumerable<string> OnTunedTruth(Sweep sweep, Func<Parameter, bool> isOfTruth) => sweep.Tune.Keys
        .Where(isOfTruth)
        .Select(key => $"'{key}' is tuned, but it changes the truth or the observations. So the best is the easiest "
            + "problem, and not the best filter. Remove it from 'tune' unless you mean that.");

    private static IEnumerable<string> OnIdleKeys(Sweep sweep) => sweep.Grids
        .SelectMany(grid => grid.Axes.Where(axis => axis.Parameter is not OwnParameter && !grid.Uses(axis.Parameter)))
        .Select(axis => $"{axis.Place}: '{axis.Parameter}' applies to no run of this grid, so it has no effect. "
            + "Remove it, or see docs/sweeps.md for what it applies to.");

    /// <summary>The bound models whose results would depend on their units.</summary>
    private static IEnumerable<string> OnUnits(Sweep sweep) => (
        from grid in sweep.Grids
        where grid[Catalog.Q].Ends.Any(q => q is > 0.0)
        let members = grid[Catalog.M].Ends.Cast<int>().Min()
        from family in grid.Families()
        where Catalog.M.AppliesTo(family) && family.Method.Family is not (Family.Own or Family.Particle)
        from model in sweep.Resolver.ProgramsOf(family)
        where model.Disparity is not null && members <= model.Size
        let noises = grid[Catalog.Noise].Values.Cast<string>().Where(sweep.Matrices.ContainsKey)
        let ratio = noises.Select(name => DisparityOf(sweep.Matrices[name])).Append(model.Disparity!.Value).Max()
        where ratio > WideApart
        select Complaint(model, ratio)).Distinct();

    private static double DisparityOf(NoiseMatrix noise)
    {
        var variances = Enumerable.Range(0, noise.Size).Select(i => noise.Covariance[i, i]).Where(v => v > 0).ToList();
        return variances.Count == 0 ? 1 : Math.Sqrt(variances.Max() / variances.Min());
    }

    private static string Complaint(ProgramIdentity model, double ratio) =>
        $"the variables of the model '{model.Name}' differ in size by a factor of {ratio:0.0e0}. With m <= n the "
        + "filters keep the directions that are largest in these units, so the small variables lose their model error. "
        + $"State each variable's scale (in Python, pass scales= to serve), or take m above {model.Size}.";
}
