namespace EnSweep.Input.Tables;

/// <summary>What stands above a text file's data: titles, a header, a line of units.</summary>
/// <param name="Header">The columns' names, if there are any.</param>
/// <param name="LastLine">Of the preamble; 0 if there is none.</param>
internal sealed record Preamble(Row? Header, long LastLine)
{
    /// <summary>A row that might be damaged data counts as data, so that it is reported and never skipped.</summary>
    public static Preamble Find(List<Row> sample, string path)
    {
        var filled = sample.Where(row => !row.IsEmpty).ToList();
        if (filled.Count == 0)
            return new Preamble(null, 0);
        var last = filled[^1];
        var width = filled.Where(row => row.Cells.Any(CellText.IsNumber)).GroupBy(row => row.Length)
            .MaxBy(rows => (rows.Count(), rows.Key))?.Key ?? last.Length;

        var above = filled.TakeWhile(row => IsText(row, width, last)).ToList();
        var header = above
            .Where(row => Fits(row, width))
            .OrderBy(row => row.Cells.Any(ColumnNames.IsLabel))
            .LastOrDefault();
        var below = filled[above.Count..];
        if (header is null && below is [var first, .. var rest] && NumbersColumns(first, rest, path))
            return new Preamble(first, first.Line);

        // Rows of separators alone are cycles without observations, but under a title they are spacing.
        return header is null && above.Count > 0 && below.Count > 0
            ? new Preamble(null, below[0].Line - 1)
            : new Preamble(header, above.LastOrDefault()?.Line ?? 0);
    }

    private static bool IsText(Row row, int width, Row last)
    {
        var (numbers, words) = (row.Cells.Count(CellText.IsNumber), row.Cells.Count(CellText.IsWord));
        if (row.Cells.Any(ColumnNames.IsLabel) || (row.Cells is ["", _, ..] && Counts(row.Cells[1..], from: 0)))
            return true;
        if (words == 0 || StartsWithDate(row) || (words == 1 && IsNamedLike(last, row)))
            return false;
        if (numbers == 0)
            return words > 1 || !IsGarbledNumber(row.Cells.Single(CellText.IsWord));

        // A title may hold numbers ("Run 3 of 2024"), but it is mostly words, or much shorter than the table.
        var used = Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1;
        return used == width
            ? words > numbers && row.Cells.Where(CellText.IsNumber).All(CellText.IsBareInteger)
            : words > numbers || (CellText.IsWord(row[0]) && (words == numbers || 2 * used <= width));
    }

    /// <summary>Perhaps after a row number.</summary>
    private static bool StartsWithDate(Row row) => CellText.IsDateOrTime(row[CellText.IsWord(row[0]) ? 0 : 1]);

    /// <summary>Whether a row is a name and values, in a table whose rows have names.</summary>
    private static bool IsNamedLike(Row data, Row row) =>
        row.Length == data.Length
        && CellText.IsWord(data[0])
        && !CellText.IsDateOrTime(data[0])
        && CellText.IsWord(row[0])
        && row.Cells.Skip(1).Any(cell => cell.Length > 0);

    private static bool IsGarbledNumber(string word) =>
        !word.Contains(' ') && word.TrimStart('-', '+', '.', '<', '>') is [>= '0' and <= '9', ..];

    /// <summary>
    /// R's write.table leaves out the name above the row names. A spreadsheet pads a title with empty cells.
    /// </summary>
    private static bool Fits(Row row, int width) =>
        Math.Abs(row.Length - width) <= 1
        && row.Cells.Count(cell => cell.Length > 0) >= Math.Min(2, width - 1)
        && !StatesAValue(row);

    /// <summary>Such as "Date,2024-03-01" or "Ensemble at time 0". Numbers as names come several at once.</summary>
    private static bool StatesAValue(Row row) =>
        row.Cells.Any(CellText.IsDateOrTime)
        || (row.Length > 2 && row[0] != "" && row.Cells.Count(CellText.IsNumber) == 1);

    /// <summary>
    /// pandas names columns 0, 1, 2. It writes floats with a point, which tells its header from data.
    /// </summary>
    private static bool NumbersColumns(Row row, List<Row> rest, string path)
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
            throw new Place(path, row.Line).Error(
                "from column 1 on, this line only counts up, so it could be a header or data. "
                + $"If it is a header, put '#' before it; if it is data, write {row[0]}.0 for {row[0]}.");
        }

        return false;
    }

    private static bool Counts(string[] cells, int from) => cells.SequenceEqual(cells.Select((_, i) => $"{from + i}"));
}
