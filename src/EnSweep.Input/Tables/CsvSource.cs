using System.Text;
using System.Text.RegularExpressions;

namespace EnSweep.Input.Tables;

/// <summary>A table in a text file, however it was saved.</summary>
internal sealed partial class CsvSource : RowSource
{
    private const int OpeningLength = 1 << 18;

    private readonly Stream _bytes;
    private readonly Encoding _encoding;
    private readonly long _linesAbove;

    /// <param name="path">Named in errors.</param>
    /// <param name="bytes">Seekable. It stays the caller's.</param>
    /// <param name="isOneColumn">Whether one number a row is expected, so that 1,5 is likely one number.</param>
    public CsvSource(string path, Stream bytes, bool isOneColumn = false)
        : base(path)
    {
        _bytes = bytes;
        _encoding = TextFile.EncodingOf(bytes);
        var start = new char[OpeningLength];
        using (var text = TextFile.Read(_bytes, _encoding))
            Opening = new string(start, 0, text.ReadBlock(start));
        if (Opening.Contains('\0'))
            throw new BadInputException($"{path}: this is not a text file. Save the table as CSV.");

        Separator = DelimitedText.FindSeparator(Opening);
        if (isOneColumn && Separator == ',' && HasDecimalCommas())
            Separator = ';';
        (Header, _linesAbove) = Preamble.Find(Sample(Rows()), path);
    }

    public override IEnumerable<Row> Body() => Rows().SkipWhile(row => row.Line <= _linesAbove || row.Length == 0);

    private IEnumerable<Row> Rows()
    {
        using var text = TextFile.Read(_bytes, _encoding);
        foreach (var row in DelimitedText.Rows(text, Separator, Path))
            yield return row;
    }

    /// <summary>Tells the number 1,5 from the time 1 with the value 5.</summary>
    private bool HasDecimalCommas()
    {
        var rows = Sample(Rows());
        var above = rows.TakeWhile(row => !row.Cells.Any(CellText.IsNumber)).Where(row => !row.IsEmpty).ToList();
        var pairs = rows.SkipWhile(row => !row.Cells.Any(CellText.IsNumber)).Where(row => row.Length > 1).ToList();
        if (above is [.., { Length: 2 }] || !pairs.All(row => CutNumber().IsMatch(string.Join(',', row.Cells))))
            return false;
        if (above.Count == 0 && pairs.Count > 0 && Columns.RisesEvenly(pairs, 0))
        {
            throw Error(
                pairs[0], 0, $"could be a time, or the start of the number {pairs[0][0]},{pairs[0][1]}. "
                + "Add a header, such as 'time,y' or 'y'.");
        }

        return true;
    }

    [GeneratedRegex(@"\A[-+−]?[0-9]+,[0-9]+([eEdD][-+]?[0-9]+)?\z")]
    private static partial Regex CutNumber();
}
