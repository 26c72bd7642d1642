namespace EnSweep.Input.Tables;

/// <summary>
/// What stands above a text file's data: titles, a header, a line of units. A row that might be damaged data counts as
/// data, so that it is reported and never skipped.
/// </summary>
internal sealed class Preamble
{
    private readonly RowSource _source;

    /// <summary>A row that is surely data, if any is.</summary>
    private readonly Row _typical = new(0, []);

    public Preamble(List<Row> sample, RowSource source)
    {
        _source = source;
        var filled = sample.Where(row => !row.IsEmpty).ToList();
        if (filled.Count == 0)
            return;
        _typical = filled.Where(row => row.Cells.Any(CellText.IsNumber)).GroupBy(row => row.Length)
            .MaxBy(rows => (rows.Count(), rows.Key))?.Last() ?? filled[^1];

        var above = RowsAbove(filled);
        FirstRows = filled[above.Count..];
        Header = above.Where(Fits).MaxBy(row =>
            (KnownNames(row) + row.Cells.Count(source.Hints.IsName), IsLikeUnits(row) ? -row.Line : row.Line));
        Doubt = above.Select((row, i) => DoubtOn(row, above[..i])).LastOrDefault(doubt => doubt is not null);

        // Rows of separators alone are cycles without observations, but under a title they are spacing.
        LastLine = Header is null && above.Count > 0 && FirstRows.Count > 0
            ? FirstRows[0].Line - 1
            : above.LastOrDefault()?.Line ?? 0;
        if (Header is null && FirstRows is [var first, .. var rest] && NumbersColumns(first, rest))
        {
            (Header, LastLine, FirstRows) = (first, first.Line, rest);
            Doubt = $"{source.Locate(first)}: this line was read as pandas' column numbers. "
                + "If it is data, write 0.0 for 0.";
        }
    }

    /// <summary>The columns' names, if there are any.</summary>
    public Row? Header { get; }

    /// <summary>Of the preamble; 0 if there is none.</summary>
    public long LastLine { get; }

    /// <summary>Of the data.</summary>
    public List<Row> FirstRows { get; } = [];

    /// <summary>Cells in a row of data.</summary>
    public int Width => _typical.Length;

    /// <summary>On a line that could, by a rare chance, have been data.</summary>
    public string? Doubt { get; }

    private bool IsWord(string cell) => _source.Hints.IsWord(cell) && !CellText.IsCommonCode(cell);

    private int KnownNames(Row row) =>
        row.Cells.Count(cell => _source.Hints.IsName(cell) || ColumnNames.IsLabel(cell));

    /// <summary>
    /// The lines of text. Where those lack a header that comes further down, all above it describes the table, also
    /// lines of numbers such as the station's position.
    /// </summary>
    private List<Row> RowsAbove(List<Row> rows)
    {
        List<Row> TextFrom(int first)
        {
            var above = rows[..first];
            foreach (var row in rows.Skip(first).TakeWhile(row => IsText(row, isBelowHeader: above.Any(Fits))))
                above.Add(row);
            return above;
        }

        var header = rows.FindIndex(row => row.Length == Width && KnownNames(row) > 0 && row.Cells.All(IsNoNumber));
        var text = TextFrom(0);
        return header > text.Count && 2 * rows[..header].Count(CouldBeData) < header ? TextFrom(header) : text;
    }

    /// <summary>A dash stands for no unit, and no header repeats one name.</summary>
    private static bool IsLikeUnits(Row row) => Units.Fill(row) || row.Cells.Contains("-") || RepeatsAWord(row);

    private static bool RepeatsAWord(Row row) =>
        row.Length > 1 && row[0] != "" && row.Cells.All(cell => cell == row[0]);

    private static bool IsNoNumber(string cell) => !CellText.IsNumber(cell);

    private bool CouldBeData(Row row) => row.Length == Width && !IsText(row, isBelowHeader: false);

    private bool IsText(Row row, bool isBelowHeader)
    {
        var (numbers, words) = (row.Cells.Count(CellText.IsNumber), row.Cells.Count(IsWord));
        if (row.Cells.Any(ColumnNames.IsLabel) || (row.Cells is ["", _, ..] && Counts(row.Cells[1..], from: 0)))
            return true;
        if (words == 0 || StartsWithDate(row))
            return false;
        if (IsShapedLikeData(row))
            return false;
        if (isBelowHeader && row.Length >= Width && StartsWithValue(row))
            return words > numbers && _typical.Cells.Any(CellText.IsDateOrTime) && !row.Cells.Any(CellText.IsDateOrTime);
        if (numbers == 0)
            return words > 1 || !IsGarbledNumber(row.Cells.Single(IsWord));
        if (isBelowHeader && row.Cells.Contains("UTC"))
            return true;

        // A title may hold numbers ("Run 3 of 2024"), but it is mostly words, or much shorter than the table.
        var used = Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1;
        return used == Width
            ? words > numbers && row.Cells.Where(CellText.IsNumber).All(CellText.IsBareInteger)
            : words > numbers || (IsWord(row[0]) && (words == numbers || 2 * used <= Width));
    }

    /// <summary>Perhaps after a row number.</summary>
    private bool StartsWithDate(Row row) => CellText.IsDateOrTime(row[IsWord(row[0]) ? 0 : 1]);

    /// <summary>1 is also the unit of a pure number.</summary>
    private static bool StartsWithValue(Row row) => CellText.IsNumber(row[0]) && !(row[0] == "1" && Units.Fill(row));

    /// <summary>In a table with columns of text, such as a station's name, a date or a flag.</summary>
    private bool IsShapedLikeData(Row row)
    {
        if (row.Length != Width)
            return false;
        var pairs = row.Cells.Zip(_typical.Cells, (cell, usual) => (Cell: cell, Usual: usual)).ToList();
        var values = pairs.Where(pair => CellText.IsNumber(pair.Usual)).Select(pair => pair.Cell).ToList();
        return pairs.Any(pair => CellText.IsDateOrTime(pair.Cell) && CellText.IsDateOrTime(pair.Usual))
            || (!values.Any(IsWord) && values.Any(cell => cell.Length > 0) && !Units.Fill(row));
    }

    private static bool IsGarbledNumber(string word) =>
        !word.Contains(' ') && word.TrimStart('-', '+', '.', '<', '>') is [>= '0' and <= '9', ..];

    /// <summary>
    /// R's write.table leaves out the name above the row names. A spreadsheet pads a title with empty cells.
    /// </summary>
    private bool Fits(Row row) =>
        Math.Abs(row.Length - Width) <= 1
        && row.Cells.Count(cell => cell.Length > 0) >= Math.Min(2, Width - 1)
        && !StatesAValue(row);

    /// <summary>Such as "Date,2024-03-01" or "Ensemble at time 0". Numbers as names come several at once.</summary>
    private static bool StatesAValue(Row row) =>
        row.Cells.Any(CellText.IsDateOrTime)
        || (row.Length > 2 && row[0] != "" && row.Cells.Count(CellText.IsNumber) == 1);

    /// <summary>A full line of unknown words may be codes, if it repeats one word or has a header above it.</summary>
    private string? DoubtOn(Row row, List<Row> above)
    {
        if (CouldBeData(row))
            return $"{_source.Locate(row)}: this line is above the header, and is left out. If it is data, move it.";
        var lacksDate = _typical.Cells.Index().Any(cell => CellText.IsDateOrTime(cell.Item) && IsWord(row[cell.Index]))
            || (_typical.Cells is [var first, _, ..] && CellText.IsNumber(first) && ColumnNames.IsYear(row[0]));
        if (row.Length != Width || KnownNames(row) > 0 || Units.Fill(row) || lacksDate)
            return null;
        return RepeatsAWord(row) || above.Any(other => other.Length == Width && Fits(other))
            ? $"{_source.Locate(row)}: this line was read as names or units. "
                + "If it is data with codes for missing values, list them under 'missing'."
            : null;
    }

    /// <summary>
    /// pandas names columns 0, 1, 2. It writes floats with a point, which tells its header from data.
    /// </summary>
    private bool NumbersColumns(Row row, List<Row> rest)
    {
        var restIsFloat = rest.Count > 0 && !rest.SelectMany(other => other.Cells).Any(CellText.IsBareInteger);
        var fromZero = Counts(row.Cells, from: 0);
        if (fromZero && restIsFloat && row.Length > 1)
            return true;
        var isInDoubt = fromZero
            ? restIsFloat || row.Length > 2
            : restIsFloat && row.Length > 4 && Counts(row.Cells, from: 1);
        if (isInDoubt)
        {
            throw new Place(_source.Path, row.Line).Error(
                "from column 1 on, this line only counts up, so it could be a header or data. "
                + $"If it is a header, put '#' before it; if it is data, write {row[0]}.0 for {row[0]}.");
        }

        return false;
    }

    private static bool Counts(string[] cells, int from) => cells.SequenceEqual(cells.Select((_, i) => $"{from + i}"));
}
