namespace EnSweep.Input.Tables;

/// <summary>What a table's header and first rows show about each of its columns.</summary>
public sealed class TableLayout
{
    private TableLayout(RowSource source, List<Row> rows)
    {
        var expected = source.Hints.Width?.Count;
        Source = source;
        Count = rows.GroupBy(row => row.Length)
            .MaxBy(group => (group.Count(), group.Key == source.Header?.Length, group.Key == expected))!.Key;
        Sample = rows.FindAll(row => row.Length == Count);
        Names = NamesIn(source.Header);
    }

    public RowSource Source { get; }

    /// <summary>The first rows that have the usual length.</summary>
    public List<Row> Sample { get; }

    /// <summary>The number of cells in a row.</summary>
    public int Count { get; }

    public IEnumerable<int> All => Enumerable.Range(0, Count);

    /// <summary>The columns' names, or null without a header.</summary>
    public string[]? Names { get; }

    public static TableLayout Read(RowSource source)
    {
        var rows = RowSource.Sample(source.Body().Where(row => !row.IsEmpty));
        if (rows.Count == 0)
            rows = RowSource.Sample(source.Body().Where(row => row.Length > 0));
        return rows.Count > 0 ? new TableLayout(source, rows) : throw source.NoRows();
    }

    /// <summary>Whether a column goes up as a time does: by whole numbers, or in steps of about one size.</summary>
    public static bool RisesEvenly(List<Row> rows, int column)
    {
        var times = rows.Select(row => CellText.Number(row[column]) ?? double.NaN).ToList();
        var steps = times.Zip(times.Skip(1), (earlier, later) => later - earlier).DefaultIfEmpty(1).ToList();
        return times.All(double.IsFinite) && steps.Min() > 0
            && (times.All(double.IsInteger) || steps.Max() < 1.1 * steps.Min());
    }

    public bool RisesEvenly(int column) => RisesEvenly(Sample, column);

    /// <summary>A column's name, or "" if it has none.</summary>
    public string NameOf(int column) => Names?[column] ?? "";

    /// <summary>The names of the columns of values, or null without a header.</summary>
    public string[]? NamesOf(Columns columns) => Names is null ? null : [.. columns.Values.Select(NameOf)];

    /// <summary>Names a column for a message: by its name in quotes, or else by its number.</summary>
    public string Describe(int column) =>
        NameOf(column) is { Length: > 0 } name ? Wording.Quote(name) : $"column {column + 1}";

    /// <summary>The first cell of a column that is not missing. Empty if all are.</summary>
    public string FirstValue(int column) => Sample.Find(row => !CellText.IsMissing(row[column]))?[column] ?? "";

    /// <summary>Whether a column has values in the sample, and all of them pass a test.</summary>
    public bool Holds(int column, Func<string, bool> test) => Sample
        .Select(row => row[column])
        .Where(cell => !CellText.IsMissing(cell))
        .DefaultIfEmpty()
        .All(cell => cell is not null && test(cell));

    /// <summary>Whether a column is surely a time, or the rows' names or numbers.</summary>
    public bool IsLabel(int column) =>
        ColumnNames.IsLabel(NameOf(column))
        || (column == 0 && (Names is ["", not "", ..] || (IsText(0) && Sample.Count > 1)))
        || Holds(column, CellText.IsDateOrTime);

    public bool IsBlank(int column) => Sample.All(row => row[column].Length == 0);

    /// <summary>Whether a column may only come from a separator at the start or end of each line.</summary>
    public bool MayBePadding(int column) => NameOf(column) == "" && IsBlank(column);

    public bool IsUnnamed(int column) => Names?[column] is { } name && (name is "" || ColumnNames.IsIndex(name));

    public bool CountsRows(int column) => Sample[0][column] is "0" or "1" && Sample
        .Select((row, i) => row[column] == $"{i + (Sample[0][column] == "1" ? 1 : 0)}")
        .All(agrees => agrees);

    public BadInputException Error(int column, string causeAndCure) => Source.Error(Sample[0], column, causeAndCure);

    private bool IsText(int column) =>
        Sample.All(row => Source.Hints.IsWord(row[column]) && !CellText.IsCommonCode(row[column]));

    private string[]? NamesIn(Row? header)
    {
        if (header is null)
            return null;
        var isShort = header.Length < Count && !IsBlank(Count - 1);
        if (!isShort && header.Cells.Skip(Count).All(name => name.Length == 0))
            return [.. All.Select(column => header[column])];

        // R's write.table has no name above the row names.
        if (isShort && header.Length == Count - 1 && (IsText(0) || CountsRows(0)))
            return ["", .. header.Cells];

        // A line of another length is a title, unless it starts as a header does or has only variables' names.
        return ColumnNames.IsLabel(header[0]) || (header.Length > 1 && header.Cells.All(Source.Hints.IsName))
            ? throw Error(
                Math.Min(header.Length, Count),
                $"does not match the header, which has {header.Length} names for {Count} cells. Give one for each.")
            : null;
    }
}
