using EnSweep.Experiments.Models;
using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Input;

namespace EnSweep.Experiments.Sweeps;

/// <summary>The checks that involve several keys. None of them expands the grid.</summary>
internal static class SweepChecks
{
    public static Sweep Checked(Sweep sweep)
    {
        CheckRunCount(sweep);
        OwnParameterChecks.Check(sweep);
        foreach (var grid in sweep.Grids)
        {
            foreach (var family in grid.Families())
            {
                var sizes = SizesOf(sweep, grid, family);
                if (sizes is null)
                    continue;
                CheckNoiseSize(sweep, grid[Catalog.Noise], sizes);
                CheckNoiseSize(sweep, grid[Assumed.Noise], sizes);
                CheckAssumedModel(sweep, grid[Assumed.Model].Place, family, sizes);
                CheckNoiseMembers(grid[Catalog.Mq], family, sizes);
                MemoryCheck.Check(sweep, grid, family, sizes);
            }
        }

        return sweep;
    }

    private static void CheckRunCount(Sweep sweep)
    {
        var total = 0.0;
        foreach (var grid in sweep.Grids)
        {
            // Each family has a run, so there is no need to count a million of them.
            var named = (double)grid[Catalog.Method].Count * grid[Catalog.Model].Count
                * Math.Max(1, grid[Assumed.Model].Count);
            total += named > Limits.Runs ? named : sweep.FamiliesOf(grid).Sum(grid.Count);
            if (total > Limits.Runs)
                throw grid.Place.Error($"this makes {total:N0} runs; the limit is {Limits.Runs:N0}. Split the sweep.");
        }
    }

    /// <summary>The values of n; null for a model that is not bound yet.</summary>
    private static Axis? SizesOf(Sweep sweep, Grid grid, Settings family) =>
        Catalog.N.AppliesTo(family) ? grid[Catalog.N]
        : sweep.SizeOf(family.Get(Catalog.Model)) is { } size ? new Axis(Catalog.N, [size], grid[Catalog.Model].Place)
        : null;

    private static void CheckAssumedModel(Sweep sweep, Place place, Settings family, Axis sizes)
    {
        var (model, size) = (Assumed.ModelOf(family), sweep.SizeOf(Assumed.ModelOf(family)));
        foreach (var n in sizes.Ends.Cast<int>().Where(n => ModelKind.IsRing(model) ? n < 4 : (size ?? n) != n))
        {
            throw place.Error($"the assumed_model '{model}' has {size?.ToString(provider: null) ?? "4 or more"} "
                + $"variables, but the model '{family[Catalog.Model]}' has {n}. They must be of one size.");
        }
    }

    private static void CheckNoiseSize(Sweep sweep, Axis noise, Axis sizes)
    {
        foreach (var name in noise.Values.Cast<string>().Where(name => name != Words.IdentityNoise))
        {
            foreach (var n in sizes.Values.Cast<int>())
            {
                if (n > NoiseMatrix.MostRows)
                    throw noise.Place.Error(
                        $"correlated noise is limited to n = {NoiseMatrix.MostRows:N0}, and n is {n:N0}. "
                        + "Use 'noise: identity'.");
                if (sweep.Matrices.TryGetValue(name, out var matrix))
                    CheckMatrix(name, matrix, n, noise.Place);
                else if (!RaanesNoise.IsDefinite(n))
                    throw noise.Place.Error(
                        $"'raanes' is indefinite on a ring of n = {n}. Take a larger n, or give a CSV file.");
            }
        }
    }

    private static void CheckMatrix(string name, NoiseMatrix matrix, int n, Place place)
    {
        if (matrix.Size != n)
            throw place.Error(
                $"{Wording.Quote(name)} has {matrix.Size} rows, but the model has n = {n}. Give an n by n matrix.");
        try
        {
            _ = matrix.Covariance;
        }
        catch (ArgumentException e)
        {
            throw place.Error($"{Wording.Quote(name)} is no covariance. {Wording.ReasonOf(e)}");
        }
    }

    private static void CheckNoiseMembers(Axis mq, Settings family, Axis sizes)
    {
        if (!Catalog.Mq.AppliesTo(family))
            return;
        var fullRank = sizes.Ends.Cast<int>().Min() + 1;
        var largest = mq.Ends.Max(value => int.TryParse((string)value, out var count) ? count : (int?)null);
        if (largest > fullRank)
            throw mq.Place.Error(
                $"'mq' is {largest}, but n + 1 = {fullRank} members already span all of Q. Give at most that.");
    }
}
