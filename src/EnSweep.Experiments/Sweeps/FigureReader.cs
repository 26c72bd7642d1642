using EnSweep.Experiments.Tuning;
using EnSweep.Input.Yaml;

namespace EnSweep.Experiments.Sweeps;

/// <summary>Reads the <c>figures</c> of a sweep file.</summary>
internal static class FigureReader
{
    private static readonly string[] Keys = [.. Catalog.Keys.Except([Catalog.Seed]).Select(key => key.Name)];

    public static List<FigureSpec> Read(YamlNode? node, Tune tune)
    {
        List<FigureSpec> figures = [];
        foreach (var item in node?.Items ?? [])
        {
            if (figures.Count == Limits.Figures)
                throw item.Place.Error($"there are more than {Limits.Figures} figures, the limit. Remove some.");
            var figure = ReadOne(item.AsMap("a figure", "x: T"), $"figure{figures.Count + 1}", tune);
            if (figures.Find(other => other.MayWrite(figure.Name) || figure.MayWrite(other.Name)) is { } clash)
            {
                var name = clash.MayWrite(figure.Name) ? figure.Name : clash.Name;
                throw item.Place.Error($"two figures, or their panels, are named '{name}'. Rename one.");
            }

            figures.Add(figure);
        }

        return figures;
    }

    private static FigureSpec ReadOne(YamlMap map, string defaultName, Tune tune)
    {
        var x = map.Allow(["name", "title", "x", "y", "panels", "where"]).Require("x", "T");
        var axes = ReadParameters(x, "x");
        if (axes.Count is 0 or > 2 || axes.Distinct().Count() < axes.Count)
            throw x.Place.Error("'x' takes one parameter, or two different ones for a heat map, such as '[T, m]'.");

        var panels = map["panels"] is { } node ? ReadParameters(node, "panels") : [];
        if (panels.Find(key => tune.Covers(key) || axes.Contains(key)) is { } taken)
            throw map["panels"]!.Place.Error($"'{taken}' is tuned or on an axis, so it cannot make the panels.");

        var where = (map["where"]?.Items ?? []).Select(item => ReadWhere(item.AsMap("'where'", "m: 20"), tune));
        return new FigureSpec(
            SweepReader.Value(map, "name", Domain.Name, defaultName),
            map["title"]?.AsScalar("title").Text,
            axes[0],
            [.. where],
            map.Place)
        {
            Rows = axes.ElementAtOrDefault(1),
            Y = map["y"] is { } y ? ReadMeasure(y.AsScalar("y"), axes[0]) : Score.Rmse,
            Panels = panels,
        };
    }

    private static List<Parameter> ReadParameters(YamlNode node, string key) =>
    [
        .. node.Items.Select(item => item.AsScalar(key)).Select(name => CustomParameter.Find(name.Text)
            ?? Catalog.FindKey(Domain.OneOf([.. Keys, "param_NAME"]).Parse(key, name.Text, name.Place))!),
    ];

    private static Score ReadMeasure(YamlScalar y, Parameter x)
    {
        if ((CustomParameter.Find(y.Text) ?? Catalog.FindKey(y.Text)) is { } key)
            throw y.Place.Error($"'y' is a score, and '{key}' a parameter. For a heat map, write 'x: [{x}, {key}]'.");
        var name = Domain.OneOf([.. Score.All.Select(measure => measure.Name)]).Parse("y", y.Text, y.Place);
        return Score.All.Single(measure => measure.Name == name);
    }

    private static IReadOnlyList<Axis> ReadWhere(YamlMap map, Tune tune)
    {
        var columns = map.Entries.Select(entry => entry.Key.Text).Where(key => CustomParameter.Find(key) is not null);
        var axes = AxisReader.ReadAll(map.Allow([.. Keys, CustomParameter.Group, .. columns]));
        var tuned = axes.FirstOrDefault(axis => tune.Covers(axis.Parameter));
        return tuned is null ? axes : throw tuned.Place.Error(
            $"'{tuned.Parameter}' is tuned, so a figure shows its best value. Remove it from 'where', or from 'tune'.");
    }
}
