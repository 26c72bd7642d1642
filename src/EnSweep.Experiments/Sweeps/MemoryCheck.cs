using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;

namespace EnSweep.Experiments.Sweeps;

/// <summary>Refuses a grid whose largest run is over the limit. Only the grid's corners can be the largest.</summary>
internal static class MemoryCheck
{
    public static void Check(Sweep sweep, Grid grid, Settings family, Axis sizes)
    {
        var axes = Catalog.Keys.Select(key => Catalog.Deciding.Contains(key) && family[key] is { } value
            ? grid[key] with { Items = [value] }
            : Corners(key == Catalog.N ? sizes : grid[key]));
        foreach (var run in new Grid([.. axes], grid.Place).Expand().Select(sweep.Resolve).OfType<RunSpec>())
        {
            var bytes = RunCost.Bytes(run);
            if (bytes <= Limits.BytesPerRun)
                continue;
            var (n, m) = (run.Get(Catalog.N), run.Get(Catalog.M));
            throw (m > n ? grid[Catalog.M] : sizes).Place.Error(
                $"a run of {run.Get(Catalog.Method)} with n = {n:N0} and m = {m:N0} needs "
                + $"{bytes / (double)(1 << 30):N1} GB; the limit is {Limits.BytesPerRun >> 30} GB a run. "
                + "Lower n or m.");
        }
    }

    /// <summary>The values of an axis that can take the most memory.</summary>
    private static Axis Corners(Axis axis)
    {
        var (key, values) = (axis.Parameter, axis.Ends);
        if (key == Catalog.N || key == Catalog.M || key == Catalog.Localization)
            values = values.Order().TakeLast(1);
        else if (key == Catalog.ObsStride)
            values = [values.Min()!, values.Max()!];
        else if (key == Catalog.ObsSquare)
            values = values.DistinctBy(value => value is 0.0);
        else if (key == Catalog.Noise)
            values = values.DistinctBy(value => value is Words.IdentityNoise);
        else if (key == Catalog.Mq)
            values = values.OrderBy(value => int.TryParse((string)value, out var mq) ? mq : int.MaxValue).TakeLast(3);
        else
            values = values.Take(1);
        return axis with { Items = [.. values] };
    }
}
