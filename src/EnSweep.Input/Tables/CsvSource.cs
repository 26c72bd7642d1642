using System.Text;

namespace EnSweep.Input.Tables;

/// <summary>A table in a text file, however it was saved.</summary>
public sealed partial class CsvSource : RowSource
{
    private const int OpeningLength = 1 << 14;

    /// <summary>A commented header may be followed by a line of units and a line of dashes.</summary>
    private const int HeaderComments = 3;

    private readonly Stream _bytes;
    private readonly Encoding _encoding;
    private Preamble _preamble;
    private int? _remarksFrom;
    private string? _commentedData;

    private CsvSource(string path, Stream bytes, Encoding encoding, TableHints hints)
        : base(path, hints)
    {
        _bytes = bytes;
        _encoding = encoding;
        _preamble = new Preamble([], this);
    }

    public override IEnumerable<string> Warnings => ((string?[])[_preamble.Warning, _commentedData]).OfType<string>();

    /// <summary>Whether a line above the data was skipped that could have been data.</summary>
    internal bool HasDoubtfulPreamble => _preamble.Warning is not null;

    /// <summary>Finds the file's encoding, its separator and its header.</summary>
    /// <param name="path">The name of the file in errors.</param>
    /// <param name="bytes">A seekable stream, which the caller disposes of.</param>
    /// <param name="hints">They settle what the text alone leaves open.</param>
    public static CsvSource Open(string path, Stream bytes, TableHints hints)
    {
        var source = new CsvSource(path, bytes, TextFile.EncodingOf(bytes), hints);
        source.FindSeparator();
        source._preamble = new Preamble(Sample(source.Rows().Where(row => !row.IsComment)), source);
        source.Header = source._preamble.Header
            ?? CommentedHeader.Find(source.CommentsAbove(), source._preamble.FirstRows, hints);
        source._remarksFrom = source.FindRemarks();
        return source;
    }

    public override IEnumerable<string> FirstLines()
    {
        using var text = TextFile.Read(_bytes, _encoding);
        for (var lines = new LineReader(text, Path, Hints.MaxColumns); lines.Next() is { } line;)
        {
            yield return line;
            if (lines.Place.Line >= _preamble.FirstRows.FirstOrDefault()?.Line - 1)
                break;
        }
    }

    public override IEnumerable<Row> CommentsAbove() => Rows()
        .TakeWhile(row => row.Line < _preamble.FirstRows.FirstOrDefault()?.Line)
        .Where(row => row.IsComment)
        .TakeLast(HeaderComments)
        .Select(Uncommented);

    public override IEnumerable<Row> Body()
    {
        var hasBegun = false;
        foreach (var row in Rows().SkipWhile(row => row.Line <= _preamble.LastLine))
        {
            hasBegun |= !row.IsComment && row.Length > 0;
            if (hasBegun && row.IsComment)
                _commentedData ??= WarningOn(Uncommented(row));
            else if (hasBegun)
                yield return WithoutRemark(row);
        }
    }

    private void FindSeparator()
    {
        var opening = new char[OpeningLength];
        using (var text = TextFile.Read(_bytes, _encoding))
        {
            if (opening.AsSpan(0, text.ReadBlock(opening)).Contains('\0'))
                throw new BadInputException($"{Path}: this is not a text file. Save the table as CSV.");
        }

        using (var text = TextFile.Read(_bytes, _encoding))
            Separator = Separators.Find(new LineReader(text, Path, Hints.MaxColumns));
        if (Separator == ',' && HasDecimalCommas())
            Separator = ';';
    }

    /// <summary>
    /// Finds the column at which a remark such as "Provisional" can start. Null if the table's last column holds text,
    /// since a further cell could then have shifted the others.
    /// </summary>
    private int? FindRemarks()
    {
        var rows = _preamble.FirstRows;
        var plain = rows.Where(row => !IsText(row.Cells[^1])).CountBy(row => row.Length).ToDictionary();
        var width = Header?.Length ?? plain.DefaultIfEmpty().MaxBy(length => length.Value).Key;
        return plain.ContainsKey(width) && !rows.Any(row => IsText(row[width - 1])) ? width : null;
    }

    private Row WithoutRemark(Row row)
    {
        if (_remarksFrom is not { } end || row.Length <= end || IsText(row[end - 1])
            || !(IsText(row[end]) || row[end] is "#" or "*"))
            return row;
        Note(row, end, "Such remarks after the last column are left out.");
        return row with { Cells = row.Cells[..end] };
    }

    private bool IsText(string cell) => !IsValue(cell) && !CellText.IsCommonCode(cell) && cell.Any(char.IsLetter);

    private IEnumerable<Row> Rows()
    {
        using var text = TextFile.Read(_bytes, _encoding);
        foreach (var row in DelimitedText.Rows(new LineReader(text, Path, Hints.MaxColumns), Separator))
            yield return row;
    }

    /// <summary>numpy.savetxt writes a header as given, so its separator may differ from the data's.</summary>
    private Row Uncommented(Row comment)
    {
        var text = CommentMark().Replace(comment[0], "");
        var ways = $"{Separator}, ".Select(separator => DelimitedText.Cells(text, separator, Hints.MaxColumns));
        var cells = ways.FirstOrDefault(way => way.Length == _preamble.Width) ?? [];
        return comment with { Cells = Array.ConvertAll(cells, cell => cell.TrimEnd(',')) };
    }

    private string? WarningOn(Row comment) => comment.Length > 0 && comment.Cells.Skip(1).All(IsValue)
        && comment.Cells.Any(CellText.IsNumber) && !char.IsLetter(comment[0].FirstOrDefault())
        ? $"{Locate(comment)}: this line looks like data, but starts as a comment does, and is left out. "
            + "If it is data, remove the mark."
        : null;

    private bool IsValue(string cell) => !Hints.IsWord(cell) || CellText.IsDateOrTime(cell);

    /// <summary>In a table of one column, tells the number 1,5 from the time 1 with the value 5.</summary>
    private bool HasDecimalCommas()
    {
        var rows = Sample(Rows().Where(row => !row.IsComment));
        var above = rows.TakeWhile(row => !row.Cells.Any(CellText.IsNumber)).Where(row => !row.IsEmpty).ToList();
        if (Hints.Width?.Count != 1 && !above.Any(row => row.Length == 1 && Hints.IsName(row[0])))
            return false;

        var pairs = rows.SkipWhile(row => !row.Cells.Any(CellText.IsNumber)).Where(row => row.Length > 1).ToList();
        if (above is [.., { Length: 2 }] || !pairs.All(row => CutNumber().IsMatch(string.Join(',', row.Cells))))
            return false;
        if (above.Count == 0 && pairs.Count > 0 && TableLayout.RisesEvenly(pairs, 0))
        {
            throw Error(
                pairs[0], 0, $"could be a time, or the start of the number {pairs[0][0]},{pairs[0][1]}. "
                + "Add a header, such as 'time,y' or 'y'.");
        }

        return true;
    }

    [GeneratedRegex(@"\A[-+−]?[0-9]+,[0-9]+([eEdD][-+]?[0-9]+)?\z")]
    private static partial Regex CutNumber();

    [GeneratedRegex("""(?<=\A\s*"?)[#%]+ *""")]
    private static partial Regex CommentMark();
}
