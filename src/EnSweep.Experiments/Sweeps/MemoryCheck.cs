using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;

namespace EnSweep.Experiments.Sweeps;

/// <summary>Refuses a grid whose largest run is over a limit. Only the grid's corners can be the largest.</summary>
internal static class MemoryCheck
{
    private static readonly Parameter[] Sizes = [Catalog.N, Catalog.M, Catalog.Lag, Catalog.Window];

    public static void Check(Sweep sweep, Grid grid, Settings family, Axis sizes)
    {
        var axes = Catalog.Keys.Select(key => Catalog.Deciding.Contains(key) && family[key] is { } value
            ? grid[key] with { Items = [value] }
            : Corners(key == Catalog.N ? sizes : grid[key]));
        foreach (var run in sweep.RunsOf(new Grid([.. axes], grid.Place)))
        {
            if (Excess(run) is { } reason)
                throw (run[Catalog.M] as int? > run.Get(Catalog.N) ? grid[Catalog.M] : sizes).Place.Error(reason);
        }
    }

    private static string? Excess(RunSpec run)
    {
        if (run.Method.Limit(RunCost.DimensionsOf(run)) is { } reason)
            return reason;
        var bytes = RunCost.Bytes(run);
        if (bytes <= Limits.BytesPerRun)
            return null;
        var keys = Sizes.Where(key => run[key] is not null).ToList();
        return $"a run of {run.Method.Name} with {string.Join(" and ", keys.Select(key => $"{key} = {run[key]:N0}"))} "
            + $"needs {bytes / (double)(1 << 30):N1} GB; the limit is {Limits.BytesPerRun >> 30} GB a run. "
            + $"Lower {string.Join(" or ", keys)}.";
    }

    /// <summary>The values of an axis that can take the most memory.</summary>
    private static Axis Corners(Axis axis)
    {
        var (key, values) = (axis.Parameter, axis.Ends);
        if (Sizes.Contains(key) || key == Catalog.Localization)
            values = values.Order().TakeLast(1);
        else if (key == Catalog.ObsStride)
            values = [values.Min()!, values.Max()!];
        else if (key == Catalog.ObsSquare)
            values = values.DistinctBy(value => value is 0.0);
        else if (key == Catalog.Noise || key == Assumed.Noise)
            values = values.DistinctBy(value => value is Words.IdentityNoise);
        else if (key == Catalog.Mq)
            values = values.OrderBy(value => int.TryParse((string)value, out var mq) ? mq : int.MaxValue).TakeLast(3);
        else if (key != Catalog.AddNoise)
            values = values.Take(1);
        return axis with { Items = [.. values] };
    }
}
