using EnSweep.Experiments;
using EnSweep.Experiments.Models;
using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Input;
using EnSweep.Input.Tables;
using EnSweep.Programs;

namespace EnSweep.Assimilation;

/// <summary>
/// FILTER.yaml: a sweep's parameters at top level, one value each. The ensemble supplies m, and n if it may.
/// </summary>
internal sealed class FilterFile
{
    private readonly string _path;
    private readonly Grid _grid;
    private readonly IReadOnlyList<ProgramIdentity> _models;

    public FilterFile(string path, IReadOnlyList<ProgramIdentity> models)
    {
        (_path, _models) = (path, models);
        var top = SweepReader.ParseTop(TextFile.ReadAll(path, Limits.FileBytes), path, "method: ienkf-q");
        _grid = new Grid(AxisReader.ReadAll(top, AdviceOn), top.Place);
        top.Require(Catalog.Method.Name, "ienkf-q");
        if (_grid.Axes.FirstOrDefault(axis => axis.Count > 1) is { } several)
        {
            throw several.Place.Error(
                $"'{several.Parameter}' has {several.Count} values, and a filter takes one. Choose one.");
        }

        Width = WidthOfModel();
    }

    /// <summary>The variables of a member; null if the ensemble decides.</summary>
    public ExpectedWidth? Width { get; }

    /// <summary>The checked settings for an ensemble of this shape.</summary>
    public RunSpec Complete(int members, int variables, string ensemblePath)
    {
        if (Given(Catalog.M) is { } m && !m.Values.Single().Equals(members))
            throw m.Place.Error($"'m' is {m.Values.Single()}, but {ensemblePath} has {members} members. Remove 'm'.");

        if (Width is null && variables < 4)
        {
            throw new BadInputException(
                $"{ensemblePath}: its rows have {variables} values, and {_grid[Catalog.Model].Values.Single()} needs 4 or more. "
                + $"Name your model in {_path}.");
        }

        var place = new Place(ensemblePath, 1);
        List<Axis> implied =
            [new(Catalog.M, [Catalog.M.Parse($"{members}", place)], place), new(Catalog.Inflation, [1.0], place)];
        if (Width is null)
            implied.Add(new Axis(Catalog.N, [Catalog.N.Parse($"{variables}", place)], place));
        var grid = _grid with { Axes = [.. _grid.Axes.UnionBy(implied, axis => axis.Parameter)] };
        var sweep = SweepReader.Complete(new Sweep("filter", [grid]), SweepFiles.MatricesBeside(_path));
        return sweep.Bind(_models).Runs().Single();
    }

    /// <summary>A remark on each key that the file sets and this method or model has no use for.</summary>
    public IEnumerable<string> Unused(RunSpec run) => _grid.Axes
        .Where(axis => run[axis.Parameter] is null)
        .Select(axis => $"{axis.Place}: '{axis.Parameter}' has no effect on "
            + $"{run.Get(Catalog.Method)} with {run.Get(Catalog.Model)}.");

    private static string? AdviceOn(string key) => key.ToLowerInvariant() switch
    {
        "grid" => "A filter file has the parameters at top level: remove this line, and unindent them.",
        "cycles" or "spinup" => "Each row of the observations is a cycle. Remove this line.",
        "name" or "tuning" or "restarts" or "figures" => "It belongs to a sweep. Remove this line.",
        _ => null,
    };

    private Axis? Given(Parameter parameter) => _grid.Axes.FirstOrDefault(axis => axis.Parameter == parameter);

    private ExpectedWidth? WidthOfModel()
    {
        var model = (string)_grid[Catalog.Model].Values.Single();
        var given = Given(Catalog.N)?.Values.Cast<int>().Single();
        var size = ModelKind.IsRing(model) ? given : new Sweep("filter", [_grid]).BindAll(_models).SizeOf(model);
        if (given is not null && given != size)
            throw Given(Catalog.N)!.Place.Error($"'n' is {given}, but {model} has {size} variables. Remove 'n'.");
        return size is { } n
            ? new(n, $"{model} has n = {n} variables. Give a row for each member, with a column for each variable.")
            : null;
    }
}
