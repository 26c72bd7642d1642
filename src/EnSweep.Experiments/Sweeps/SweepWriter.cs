using System.Text.Encodings.Web;
using System.Text.Json;
using EnSweep.Experiments.Parameters;
using EnSweep.Input;

namespace EnSweep.Experiments.Sweeps;

/// <summary>Writes a sweep as a file that reads back to the same runs and figures.</summary>
internal static class SweepWriter
{
    public static string ToYaml(this Sweep sweep) => string.Concat(Lines(sweep).Select(line => line + "\n"));

    private static IEnumerable<string> Lines(Sweep sweep)
    {
        yield return $"name: {Scalar(sweep.Name)}";
        yield return $"cycles: {Scalar(sweep.Cycles)}";
        yield return $"spinup: {Scalar(sweep.Spinup)}";
        yield return $"tuning: {sweep.Tuning.ToString().ToLowerInvariant()}";
        yield return $"restarts: {Scalar(sweep.Restarts)}";
        yield return "grid:";
        foreach (var line in sweep.Grids.SelectMany(grid => Item(Resolved(grid).Select(Entry))))
            yield return line;

        if (sweep.Figures.Count > 0)
            yield return "figures:";
        foreach (var line in sweep.Figures.SelectMany(figure => Item(Lines(figure))))
            yield return line;
    }

    private static IEnumerable<string> Lines(FigureSpec figure)
    {
        yield return $"name: {Scalar(figure.Name)}";
        if (figure.Title is { } title)
            yield return $"title: {Scalar(title)}";
        yield return $"x: {figure.X}";
        if (figure.Where.Count > 0)
            yield return $"where: {List(figure.Where.Select(axes => $"{{{string.Join(", ", axes.Select(Entry))}}}"))}";
    }

    /// <summary>The axes given, and the five of the paper's grid even where they were left to their defaults.</summary>
    private static IEnumerable<Axis> Resolved(Grid grid) => grid.Axes
        .Select(axis => axis.Parameter)
        .Union(((Parameter[])[Catalog.Method, Catalog.T, Catalog.Q, Catalog.M, Catalog.Inflation]).Where(grid.Uses))
        .OrderBy(parameter => parameter.Index)
        .Select(parameter => grid[parameter]);

    private static IEnumerable<string> Item(IEnumerable<string> lines) =>
        lines.Select((line, index) => (index == 0 ? "  - " : "    ") + line);

    private static string Entry(Axis axis) => $"{axis.Parameter}: {List(axis.Items.Select(Scalar))}";

    private static string List(IEnumerable<string> items) =>
        items.ToList() is var all && all is [var only] ? only : $"[{string.Join(", ", all)}]";

    private static string Scalar(object value) => value switch
    {
        ValueRange range =>
            FormattableString.Invariant($"{{from: {range[0]}, to: {range[range.Count - 1]}, step: {range.Step}}}"),
        string text when !IsBareWord(text) => Quoted(text),
        _ => Domain.Format(value),
    };

    private static bool IsBareWord(string text) => text is [var first, ..] && char.IsAsciiLetterOrDigit(first)
        && text.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.');

    // A JSON string is a YAML string.
    private static string Quoted(string text) =>
        $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";
}
