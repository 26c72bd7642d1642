using System.Globalization;
using System.Text.RegularExpressions;

namespace EnSweep.Assimilation;

/// <summary>
/// The first line of ensemble.csv, a comment to numpy.loadtxt and a header to pandas and R:
/// <c># ensweep v1 after cycle 120: [date=2024-03-01T06:00:00 step=480] prey,predator</c>
/// </summary>
/// <param name="Cycle">The number of cycles done, from which the filter's random numbers go on.</param>
/// <param name="Clock">The ensemble's time.</param>
/// <param name="Names">The variables' names. Null if the user gave none.</param>
/// <param name="HasState">Whether a <see cref="MethodState"/> was written beside it.</param>
internal sealed partial record EnsembleHeader(
    long Cycle, EnsembleTime Clock, IReadOnlyList<string>? Names, bool HasState = false)
{
    private const string Format = "1";

    /// <summary>
    /// The model steps since the first ensemble, from which a model's time goes on. Null if the file does not say.
    /// </summary>
    public long? Step { get; init; }

    public static string[] DefaultNames(int count) => [.. Enumerable.Range(1, count).Select(i => $"x{i}")];

    /// <summary>Returns null for a file that ensweep did not write.</summary>
    public static EnsembleHeader? Read(RowSource source, int columns, IReadOnlyList<string> parameters)
    {
        if (source.FirstLines().FirstOrDefault(Start().IsMatch) is not { } line)
            return null;
        var start = Start().Match(line);
        var place = new Place(source.Path, 1);
        if (start.Groups["format"].Value != Format)
            throw place.Error("a later release of ensweep wrote this file. Upgrade to go on from it.");

        var fields = start.Groups["fields"].Value;
        var names = ColumnsIn(source, columns)?.FindAll(name => !parameters.Contains(name));
        var areGiven = fields.Contains("named") || names?.SequenceEqual(DefaultNames(names.Count)) == false;
        try
        {
            var cycle = long.Parse(start.Groups["cycle"].ValueSpan, CultureInfo.InvariantCulture);
            return new EnsembleHeader(cycle, ClockOf(fields), areGiven ? names : null, fields.Contains("state"))
            {
                Step = ValuesOf(fields)["step"]
                    .Select(text => (long?)long.Parse(text, CultureInfo.InvariantCulture)).FirstOrDefault(),
            };
        }
        catch (Exception e) when (e is FormatException or OverflowException)
        {
            throw place.Error("the time in brackets cannot be read. Correct it, or remove the brackets.");
        }
    }

    /// <summary>The names in the stamp's line; null unless there is one, with a name for each of the columns.</summary>
    public static List<string>? ColumnsIn(RowSource source, int columns)
    {
        if (source.FirstLines().FirstOrDefault(Start().IsMatch) is not { } line)
            return null;

        // A spreadsheet may have saved the line again, with quotes or another separator.
        return $",{source.Separator}"
            .Select(separator => DelimitedText.Cells(line, separator, source.Hints.MaxColumns))
            .Select(cells => cells.SkipWhile(cell => !Start().IsMatch(cell)).ToList())
            .FirstOrDefault(cells => cells.Count == columns)?
            .Select((cell, i) => Uri.UnescapeDataString(i == 0 ? Start().Replace(cell, "").Trim() : cell))
            .ToList();
    }

    private static string FieldsOf(EnsembleTime clock) => string.Concat(
        clock.Time?.Number is null ? "" : $" time={clock.Time}",
        clock.Time?.DateText is { } date ? $" date={date}" : "",
        clock.Lead == 0 ? "" : $" lead={Domain.Format(clock.Lead)}");

    private static ILookup<string, string> ValuesOf(string fields) =>
        fields.Split(' ').Select(field => field.Split('=')).ToLookup(pair => pair[0], pair => pair[^1]);

    private static EnsembleTime ClockOf(string fields)
    {
        var culture = CultureInfo.InvariantCulture;
        var values = ValuesOf(fields);
        var time = new Moment(
            values["time"].Select(text => (decimal?)decimal.Parse(text, culture)).FirstOrDefault(),
            values["date"].Select(text => (DateTime?)DateTime.Parse(text, culture)).FirstOrDefault());
        return new EnsembleTime(
            time is (null, null) ? null : time, values["lead"].Sum(text => double.Parse(text, culture)));
    }

    public string Line(int variables, IEnumerable<string> parameters)
    {
        var defaults = DefaultNames(variables);
        var fields = FieldsOf(Clock) + (Step is null ? "" : $" step={Step}")
            + (Names?.SequenceEqual(defaults) == true ? " named" : "") + (HasState ? " state" : "");
        var names = string.Join(',', (Names ?? defaults).Concat(parameters).Select(CellOf));
        return $"# ensweep v{Format} after cycle {Cycle}: {(fields == "" ? "" : $"[{fields[1..]}] ")}{names}";
    }

    /// <summary>The first name shares its cell with the stamp, so it cannot be put in quotes.</summary>
    private static string CellOf(string name, int column)
    {
        static string Escape(Match match) => match.Value == "-" ? "%2D" : Uri.EscapeDataString(match.Value);

        var safe = Unsafe().Replace(name, Escape);
        return column == 0 ? UnsafeInFirstCell().Replace(safe, Escape)
            : safe.AsSpan().ContainsAny(",\"") ? $"\"{safe.Replace("\"", "\"\"")}\""
            : safe;
    }

    [GeneratedRegex(
        @"# ensweep v(?<format>[0-9]+) after cycle (?<cycle>[0-9]{1,18}):( \[(?<fields>[^\]]{0,200})\])?")]
    private static partial Regex Start();

    /// <summary>Matches what would break the line, read as an escape, or start a spreadsheet's formula.</summary>
    [GeneratedRegex(@"[\p{Cc}\p{Zl}\p{Zp}]|%(?=[0-9A-Fa-f]{2})|(?<=\A|;\s*)[-+=@]")]
    private static partial Regex Unsafe();

    [GeneratedRegex("""[,"]|\A\[""")]
    private static partial Regex UnsafeInFirstCell();
}
