using EnSweep.Input;
using EnSweep.Input.Tables;
using EnSweep.Input.Yaml;

namespace EnSweep.Assimilation;

/// <summary>The keys of a filter file that say how to read the observations.</summary>
internal sealed class ObservationKeys
{
    public static readonly string[] Names = ["missing", "columns", "time", "time_step", "day_first", "reject_beyond"];

    public ObservationKeys(YamlMap top)
    {
        T? Value<T>(string key, Domain<T> domain) =>
            top[key] is { } node ? domain.Parse(key, node.AsScalar(key).Text, node.Place) : default;

        ColumnMap = top["columns"] is YamlMap map
            ? [.. map.Entries.Select(entry => (entry.Key, entry.Value.AsScalar("columns")))]
            : [];
        ColumnList = top["columns"] is YamlMap ? null : ColumnsIn(top["columns"], "columns");
        Time = ColumnsIn(top["time"], "time");
        TimeStep = Value("time_step", TimeStep.Domain);
        TimeStepPlace = top["time_step"]?.Place ?? top.Place;
        DayFirst = top["day_first"] is null ? null : Value("day_first", Domain.Boolean);
        RejectBeyond = top["reject_beyond"] is null ? null : Value("reject_beyond", Domain.Positive);
        Missing = [.. (top["missing"]?.Items ?? []).SelectMany(CodesIn)];
    }

    /// <summary>From a variable to its column.</summary>
    public IReadOnlyList<(YamlScalar Variable, YamlScalar Column)> ColumnMap { get; }

    /// <summary>The only columns to use.</summary>
    public IReadOnlyList<YamlScalar>? ColumnList { get; }

    public IReadOnlyList<YamlScalar>? Time { get; }

    public TimeStep? TimeStep { get; }

    public Place TimeStepPlace { get; }

    public bool? DayFirst { get; }

    /// <summary>In standard deviations of the innovation.</summary>
    public double? RejectBeyond { get; }

    /// <summary>Each code with its column, or with null for all.</summary>
    public IReadOnlyList<(YamlScalar? Column, string Code)> Missing { get; }

    /// <summary>What the observations' reader may go by.</summary>
    public TableHints Hints(ExpectedWidth width, IEnumerable<string> variables)
    {
        YamlScalar[] columns = [.. ColumnMap.Select(pair => pair.Column), .. ColumnList ?? [], .. Time ?? []];
        var names = new NameIndex([.. variables, .. columns.Select(column => column.Text)]);
        var codes = Missing.Select(missing => missing.Code).ToHashSet();
        return new TableHints(width)
        {
            IsCode = codes.Contains,
            IsName = name => CellText.IsWord(name) && names.Has(name),
        };
    }

    private static YamlScalar[]? ColumnsIn(YamlNode? node, string key) => node switch
    {
        null => null,
        { Items: [] } or YamlScalar { Text: "" } =>
            throw node.Place.Error($"'{key}' has no value. Give the names of columns, or their numbers from 1."),
        _ => [.. node.Items.Select(item => item.AsScalar(key))],
    };

    private static IEnumerable<(YamlScalar?, string)> CodesIn(YamlNode item) => item is YamlMap byColumn
        ? byColumn.Entries.SelectMany(entry => entry.Value.Items.Select(code => ((YamlScalar?)entry.Key, CodeOf(code))))
        : [(null, CodeOf(item))];

    private static string CodeOf(YamlNode node) => node.AsScalar("missing") switch
    {
        { IsQuoted: false } code when Domain.HasCommaInNumber(code.Text) =>
            throw code.Place.Error(Domain.CommaComplaint("missing", code.Text)),
        { IsQuoted: false } code when code.Text.Contains(',') =>
            throw code.Place.Error($"'missing' takes several codes as a list. Write [{code.Text}]."),
        var code => code.Text.Trim(),
    };
}
