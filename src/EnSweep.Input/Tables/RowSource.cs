namespace EnSweep.Input.Tables;

/// <summary>The trimmed cells of a line. A blank line has none.</summary>
internal sealed record Row(long Line, string[] Cells)
{
    public int Length => Cells.Length;

    /// <summary>Blank, or nothing but separators.</summary>
    public bool IsEmpty => Cells.All(cell => cell.Length == 0);

    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>A file of rows that can be read again and again, in constant memory.</summary>
internal abstract class RowSource(string path)
{
    private const int SampleRows = 200;
    private const int SampleCells = 200_000;

    public string Path => path;

    /// <summary>The columns' names, if the file has any.</summary>
    public Row? Header { get; protected init; }

    /// <summary>The first characters of a text file, comments included.</summary>
    public string Opening { get; protected init; } = "";

    /// <summary>Between the cells of a text file.</summary>
    public char Separator { get; protected init; } = ',';

    /// <summary>A remark on a header that could, by a rare chance, have been data.</summary>
    public string? Doubt => Header is { Line: > 0 } header && header.Cells.All(CellText.IsBareInteger)
        ? $"{Locate(header)}: this line was read as pandas' column numbers. If it is data, write 0.0 for 0."
        : null;

    /// <summary>The first few rows, from which a layout is judged.</summary>
    public static List<Row> Sample(IEnumerable<Row> rows)
    {
        var cells = 0L;
        return [.. rows.Take(SampleRows).TakeWhile((row, index) => (cells += row.Length) <= SampleCells || index < 8)];
    }

    /// <summary>The rows below the header, without comments.</summary>
    public abstract IEnumerable<Row> Body();

    public virtual string Locate(Row row) => new Place(path, row.Line).ToString();

    public BadInputException NoRows() => new($"{path}: the file has no rows of numbers. Is it the right one?");

    /// <param name="row">Where.</param>
    /// <param name="column">From 0.</param>
    /// <param name="causeAndCure">Completes "column 3 ...".</param>
    public BadInputException Error(Row row, int column, string causeAndCure) =>
        new($"{Locate(row)}: column {column + 1} {causeAndCure}");
}
