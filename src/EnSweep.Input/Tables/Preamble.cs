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
        Header = above.Where(CouldBeHeader).MaxBy(row =>
            (KnownNames(row) + row.Cells.Count(source.Hints.IsName), IsLikeUnits(row) ? -row.Line : row.Line));
        Warning = above.Select((row, i) => WarningOn(row, above[..i])).LastOrDefault(warning => warning is not null);

        // Rows of separators alone are cycles without observations, but under a title they are spacing.
        LastLine = Header is null && above.Count > 0 && FirstRows.Count > 0
            ? FirstRows[0].Line - 1
            : above.LastOrDefault()?.Line ?? 0;
        if (Header is null && FirstRows is [var first, .. var rest] && IsPandasHeader(first, rest))
        {
            Header = first;
            LastLine = first.Line;
            FirstRows = rest;
            Warning = $"{source.Locate(first)}: this line was read as pandas' column numbers. "
                + "If it is data, write 0.0 for 0.";
        }
    }

    /// <summary>The columns' names, if there are any.</summary>
    public Row? Header { get; }

    /// <summary>The last line of the preamble, or 0 if there is none.</summary>
    public long LastLine { get; }

    /// <summary>The first rows of the data.</summary>
    public List<Row> FirstRows { get; } = [];

    /// <summary>The number of cells in a row of data.</summary>
    public int Width => _typical.Length;

    /// <summary>A warning on a skipped line that could have been data.</summary>
    public string? Warning { get; }

    private bool IsWord(string cell) => _source.Hints.IsWord(cell) && !CellText.IsCommonCode(cell);

    private int KnownNames(Row row) =>
        row.Cells.Count(cell => _source.Hints.IsName(cell) || ColumnNames.IsLabel(cell));

    /// <summary>
    /// Finds the lines above the data. If a known header comes further down, everything above it is description, even
    /// lines of numbers such as the station's position.
    /// </summary>
    private List<Row> RowsAbove(List<Row> rows)
    {
        List<Row> TextFrom(int first)
        {
            var above = rows[..first];
            foreach (var row in rows.Skip(first).TakeWhile(row => IsText(row, isBelowHeader: above.Any(CouldBeHeader))))
                above.Add(row);
            return above;
        }

        var header = rows.FindIndex(row => row.Length == Width && KnownNames(row) > 0 && row.Cells.All(IsNoNumber));
        var text = TextFrom(0);
        return header > text.Count && 2 * rows[..header].Count(CouldBeData) < header ? TextFrom(header) : text;
    }

    /// <summary>A dash stands for no unit, and no header repeats one name.</summary>
    private static bool IsLikeUnits(Row row) =>
        Units.IsLineOfUnits(row) || row.Cells.Contains("-") || RepeatsAWord(row);

    private static bool RepeatsAWord(Row row) =>
        row.Length > 1 && row[0] != "" && row.Cells.All(cell => cell == row[0]);

    private static bool HasDate(Row row) => row.Cells.Any(CellText.IsDateOrTime);

    private static bool IsNoNumber(string cell) => !CellText.IsNumber(cell);

    private bool CouldBeData(Row row) => row.Length == Width && !IsText(row, isBelowHeader: false);

    private bool IsText(Row row, bool isBelowHeader)
    {
        var numbers = row.Cells.Count(CellText.IsNumber);
        var words = row.Cells.Count(IsWord);
        if (row.Cells.Any(ColumnNames.IsLabel) || (row.Cells is ["", _, ..] && CountsUp(row.Cells[1..], from: 0)))
            return true;
        if (words == 0 || StartsWithDate(row))
            return false;
        if (IsShapedLikeData(row))
            return false;

        // Below the header, a row that starts with a number is data, unless it has words in place of the dates.
        if (isBelowHeader && row.Length >= Width && StartsWithValue(row))
            return words > numbers && HasDate(_typical) && !HasDate(row);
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

    /// <summary>The date may follow a row number.</summary>
    private bool StartsWithDate(Row row) => CellText.IsDateOrTime(row[IsWord(row[0]) ? 0 : 1]);

    /// <summary>A 1 among units is no value, but the unit of a pure number.</summary>
    private static bool StartsWithValue(Row row) =>
        CellText.IsNumber(row[0]) && !(row[0] == "1" && Units.IsLineOfUnits(row));

    /// <summary>Whether a row has dates or numbers where the data has, whatever text its other cells hold.</summary>
    private bool IsShapedLikeData(Row row)
    {
        if (row.Length != Width)
            return false;
        var pairs = row.Cells.Zip(_typical.Cells, (cell, usual) => (Cell: cell, Usual: usual)).ToList();
        var values = pairs.Where(pair => CellText.IsNumber(pair.Usual)).Select(pair => pair.Cell).ToList();
        return pairs.Any(pair => CellText.IsDateOrTime(pair.Cell) && CellText.IsDateOrTime(pair.Usual))
            || (!values.Any(IsWord) && values.Any(cell => cell.Length > 0) && !Units.IsLineOfUnits(row));
    }

    private static bool IsGarbledNumber(string word) =>
        !word.Contains(' ') && word.TrimStart('-', '+', '.', '<', '>') is [>= '0' and <= '9', ..];

    /// <summary>
    /// Whether a row could be the header. R's write.table leaves out one name, and a spreadsheet pads a title.
    /// </summary>
    private bool CouldBeHeader(Row row) =>
        Math.Abs(row.Length - Width) <= 1
        && row.Cells.Count(cell => cell.Length > 0) >= Math.Min(2, Width - 1)
        && !StatesAValue(row);

    /// <summary>Whether a row is like "Date,2024-03-01". A header that uses numbers as names has several.</summary>
    private static bool StatesAValue(Row row) =>
        HasDate(row) || (row.Length > 2 && row[0] != "" && row.Cells.Count(CellText.IsNumber) == 1);

    /// <summary>A full line of unknown words may be codes, if it repeats one word or has a header above it.</summary>
    private string? WarningOn(Row row, List<Row> above)
    {
        if (CouldBeData(row))
            return $"{_source.Locate(row)}: this line is above the header, and is left out. If it is data, move it.";
        var lacksDate = _typical.Cells.Index().Any(cell => CellText.IsDateOrTime(cell.Item) && IsWord(row[cell.Index]))
            || (_typical.Cells is [var first, _, ..] && CellText.IsNumber(first) && ColumnNames.IsYear(row[0]));
        if (row.Length != Width || KnownNames(row) > 0 || Units.IsLineOfUnits(row) || lacksDate)
            return null;
        return RepeatsAWord(row) || above.Any(other => other.Length == Width && CouldBeHeader(other))
            ? $"{_source.Locate(row)}: this line was read as names or units. "
                + "If it is data with codes for missing values, list them under 'missing'."
            : null;
    }

    /// <summary>
    /// pandas names columns 0, 1, 2. It writes floats with a point, which tells its header from data.
    /// </summary>
    private bool IsPandasHeader(Row row, List<Row> rest)
    {
        var restIsFloat = rest.Count > 0 && !rest.SelectMany(other => other.Cells).Any(CellText.IsBareInteger);
        var fromZero = CountsUp(row.Cells, from: 0);
        if (fromZero && restIsFloat && row.Length > 1)
            return true;
        var isAmbiguous = fromZero
            ? restIsFloat || row.Length > 2
            : restIsFloat && row.Length > 4 && CountsUp(row.Cells, from: 1);
        if (isAmbiguous)
        {
            throw new Place(_source.Path, row.Line).Error(
                "from column 1 on, this line only counts up, so it could be a header or data. "
                + $"If it is a header, put '#' before it; if it is data, write {row[0]}.0 for {row[0]}.");
        }

        return false;
    }

    private static bool CountsUp(string[] cells, int from) =>
        cells.SequenceEqual(cells.Select((_, i) => $"{from + i}"));
}
