using System.Text;
using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Tuning;
using EnSweep.Input;
using EnSweep.Input.Yaml;

namespace EnSweep.Experiments.Sweeps;

/// <summary>Gives the matrix that a sweep names under <c>noise</c>, or throws an error at that place.</summary>
internal delegate NoiseMatrix MatrixSource(string name, Place place);

/// <summary>Turns the text of a sweep file into a checked <see cref="Sweep"/>. It touches no file itself.</summary>
internal static class SweepReader
{
    private static readonly string[] TopKeys =
        ["name", "cycles", "spinup", "tuning", "tune", "restarts", "grid", "figures"];

    private static readonly string[] FigureKeys = [.. Catalog.Keys.Except([Catalog.Seed]).Select(key => key.Name)];

    public static Domain<int> Cycles { get; } = Domain.Whole(1, Limits.Cycles);

    public static Domain<int> Spinup { get; } = Domain.Whole(0, Limits.Cycles);

    public static Domain<string> Tuning { get; } = Domain.OneOf(["exhaustive", "race"]);

    /// <summary>For a sweep that arrives with its matrices: from a client, or from a ledger.</summary>
    public static Sweep Read(string text, string file, IReadOnlyDictionary<string, NoiseMatrix> matrices) =>
        Read(text, file, (name, place) => matrices.GetValueOrDefault(name)
            ?? throw place.Error(
                $"the noise matrix {Wording.Quote(name)} did not come with the sweep. Send it inline."));

    /// <param name="text">YAML or JSON.</param>
    /// <param name="file">Named in errors, and the sweep's name unless the text gives one.</param>
    /// <param name="matrices">Asked once for each noise file.</param>
    public static Sweep Read(string text, string file, MatrixSource matrices)
    {
        var top = ParseTop(text, file, "grid: {method: ienkf-q}")
            .Allow(TopKeys, key => Catalog.FindKey(key) is null && key != OwnParameter.Group
                ? null
                : "It is a parameter: indent it under 'grid:'.");
        var sweep = new Sweep(ReadName(top, file), ReadGrids(top.Require("grid", "{method: ienkf-q}")));
        var tune = TuneReader.Read(top["tune"], sweep.Grids);
        sweep = sweep with
        {
            Cycles = Value(top, "cycles", Cycles, sweep.Cycles),
            Spinup = Value(top, "spinup", Spinup, sweep.Spinup),
            Tuning = Enum.Parse<TuningMode>(Value(top, "tuning", Tuning, sweep.Tuning.ToString()), ignoreCase: true),
            Tune = tune,
            Restarts = Value(top, "restarts", Domain.Whole(0, Limits.Restarts), sweep.Restarts),
            Figures = ReadFigures(top["figures"], tune),
        };
        return Complete(sweep, matrices);
    }

    public static YamlMap ParseTop(string text, string file, string example)
    {
        if (Encoding.UTF8.GetByteCount(text) > Limits.FileBytes)
            throw new BadInputException(
                $"{file}: the file is larger than 1 MB, the limit. Write long lists as ranges.");
        var root = YamlParser.Parse(text, file)
            ?? throw new Place(file, 1).Error($"the file is empty. Start with '{example}'.");
        return root.AsMap("the file", example);
    }

    /// <summary>Adds the matrices, and checks what no single key shows.</summary>
    public static Sweep Complete(Sweep sweep, MatrixSource matrices)
    {
        var named = sweep.Grids
            .SelectMany(grid => (Axis[])[grid[Catalog.Noise], grid[Assumed.Noise]])
            .SelectMany(axis => axis.Values.Cast<string>().Select(name => (Name: name, axis.Place)))
            .Where(noise => !Words.IsBuiltInNoise(noise.Name))
            .DistinctBy(noise => noise.Name);
        return SweepChecks.Checked(sweep with
        {
            Matrices = named.ToDictionary(noise => noise.Name, noise => matrices(noise.Name, noise.Place)),
        });
    }

    private static T Value<T>(YamlMap map, string key, Domain<T> domain, T otherwise) =>
        map[key] is { } node ? domain.Parse(key, node.AsScalar(key).Text, node.Place) : otherwise;

    private static string ReadName(YamlMap top, string file)
    {
        var name = Value(top, "name", Domain.Name, Path.GetFileNameWithoutExtension(file));
        return PlainName.IsValid(name)
            ? name
            : throw top.Place.Error(
                $"{Wording.Quote(name)} cannot name a results folder. Add a line such as 'name: trial'.");
    }

    private static List<Grid> ReadGrids(YamlNode node)
    {
        if (node.Items.Count == 0)
            throw node.Place.Error("'grid' is an empty list. Give at least one grid, such as '{method: ienkf-q}'.");
        return [.. node.Items.Select(item => ReadGrid(item.AsMap("a grid", "method: ienkf-q")))];
    }

    private static Grid ReadGrid(YamlMap map)
    {
        var axes = AxisReader.ReadAll(map, key => TopKeys.Contains(key, StringComparer.OrdinalIgnoreCase)
            ? "It holds for the whole sweep: move it out of 'grid:'."
            : null);
        map.Require(Catalog.Method.Name, "ienkf-q");
        return new Grid(axes, map.Place);
    }

    private static List<FigureSpec> ReadFigures(YamlNode? node, Tune tune)
    {
        List<FigureSpec> figures = [];
        foreach (var item in node?.Items ?? [])
        {
            if (figures.Count == Limits.Figures)
                throw item.Place.Error($"there are more than {Limits.Figures} figures, the limit. Remove some.");
            var figure = ReadFigure(item.AsMap("a figure", "x: T"), $"figure{figures.Count + 1}", tune);
            if (figures.Any(other => other.Name.Equals(figure.Name, StringComparison.OrdinalIgnoreCase)))
                throw item.Place.Error($"two figures are named '{figure.Name}'. Rename one.");
            figures.Add(figure);
        }

        return figures;
    }

    private static FigureSpec ReadFigure(YamlMap map, string defaultName, Tune tune)
    {
        map.Allow(["name", "title", "x", "where"]).Require("x", "T");
        var x = map["x"]!.AsScalar("x");
        var axes = Domain.OneOf([.. FigureKeys, "param_NAME"]);
        var where = (map["where"]?.Items ?? []).Select(item => ReadWhere(item.AsMap("'where'", "m: 20"), tune));
        return new FigureSpec(
            Value(map, "name", Domain.Name, defaultName),
            map["title"]?.AsScalar("title").Text,
            OwnParameter.Find(x.Text) ?? Catalog.FindKey(axes.Parse("x", x.Text, x.Place))!,
            [.. where],
            map.Place);
    }

    private static IReadOnlyList<Axis> ReadWhere(YamlMap map, Tune tune)
    {
        var columns = map.Entries.Select(entry => entry.Key.Text).Where(key => OwnParameter.Find(key) is not null);
        var axes = AxisReader.ReadAll(map.Allow([.. FigureKeys, OwnParameter.Group, .. columns]));
        var tuned = axes.FirstOrDefault(axis => tune.Covers(axis.Parameter));
        return tuned is null ? axes : throw tuned.Place.Error(
            $"'{tuned.Parameter}' is tuned, so a figure shows its best value. Remove it from 'where', or from 'tune'.");
    }
}
