using System.Globalization;
using System.Text;
using CsvHelper;
using CsvHelper.Configuration;

namespace EnSweep.Input.Tables;

/// <summary>Cuts text into cells. A space as separator stands for any run of spaces and tabs.</summary>
public static partial class DelimitedText
{
    public const int LongestCell = 10_000;

    private const char EndOfFileMark = '\u001a';

    /// <summary>Reads all rows. A comment becomes one cell, and its quotation marks are ignored.</summary>
    internal static IEnumerable<Row> Rows(LineReader lines, char separator)
    {
        using var record = new RecordText(lines, separator);
        using var parser = NewParser(record, separator);
        while (lines.Next() is { } line)
        {
            var place = lines.Place;
            if (IsComment(line))
                yield return new Row(place.Line, [line]) { IsComment = true };
            else if (line.All(c => (char.IsWhiteSpace(c) || c == EndOfFileMark) && (c != separator || c == ' ')))
                yield return new Row(place.Line, []);
            else
                yield return new Row(place.Line, Parse(parser, record.Start(line), place));
        }
    }

    /// <summary>Splits one line, such as a comment. Returns no cells if it cannot be a row.</summary>
    public static string[] Cells(string line, char separator, int maxColumns)
    {
        using var record = new RecordText(new LineReader(TextReader.Null, "", maxColumns), separator);
        using var parser = NewParser(record, separator);
        try
        {
            return Parse(parser, record.Start(line), default);
        }
        catch (BadInputException)
        {
            return [];
        }
    }

    private static CsvParser NewParser(TextReader text, char separator) => new(
        text,
        new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            BadDataFound = null,
            MaxFieldSize = LongestCell,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = separator == ' ' ? [] : [' '],
        });

    private static string[] Parse(CsvParser parser, RecordText record, Place place)
    {
        try
        {
            parser.Read();
        }
        catch (MaxFieldSizeException)
        {
            throw place.Error(
                $"a cell is longer than {LongestCell:N0} characters. Look for an unclosed quotation mark.");
        }

        if (record.Breaks > 0 && (record.Breaks > parser.Count || parser.RawRecord.AsSpan().Count('"') % 2 == 1))
            throw place.Error("a quotation mark is not closed on this line. Close or remove it.");
        return Array.ConvertAll(parser.Record!, cell => cell.Trim());
    }

    public static bool IsComment(string line) => Comment().IsMatch(line);

    /// <summary>A spreadsheet's #N/A and #DIV/0! do not start a comment.</summary>
    [GeneratedRegex("""\A\s*"?(%|#(?!N/A|NV\b|[A-Z/0]+[!?]))""")]
    private static partial Regex Comment();

    /// <summary>
    /// Hands the parser one line, and further ones only while a quoted cell goes on, all within the limits of a row.
    /// </summary>
    private sealed class RecordText(LineReader lines, char separator) : TextReader
    {
        private ReadOnlyMemory<char> _unread;
        private int _separators, _length;

        public int Breaks { get; private set; }

        public RecordText Start(string line)
        {
            Breaks = _separators = _length = 0;
            Load(line);
            return this;
        }

        public override int Read(char[] buffer, int index, int count)
        {
            if (_unread.IsEmpty)
            {
                Breaks++;
                if (_length > lines.MaxCharacters || lines.Next() is not { } line)
                    return 0;
                Load(line);
            }

            var length = Math.Min(count, _unread.Length);
            _unread.Span[..length].CopyTo(buffer.AsSpan(index));
            _unread = _unread[length..];
            return length;
        }

        private void Load(string line)
        {
            var cells = separator == ' ' ? WithSingleSpaces(line) : line;
            if (Breaks == 0 && cells.Contains('\'') && !cells.Contains('"'))
                cells = WithDoubleQuotes(cells);
            lines.CheckColumns(_separators += cells.AsSpan().Count(separator));
            _length += line.Length + 1;
            _unread = (cells + '\n').AsMemory();
        }

        /// <summary>Only quotes around a whole cell count, so an apostrophe stays.</summary>
        private string WithDoubleQuotes(string line) =>
            Regex.Replace(line, $@"'(?<=(?:\A|[{separator}]) *')([^']*)'(?= *(?:\z|[{separator}]))", "\"$1\"");

        private string WithSingleSpaces(string line)
        {
            var joined = new StringBuilder();
            var count = 0;
            foreach (var word in line.AsSpan().SplitAny(' ', '\t'))
            {
                if (word.Start.Value == word.End.Value)
                    continue;
                lines.CheckColumns(count);
                joined.Append(count++ > 0 ? " " : "").Append(line.AsSpan(word));
            }

            return joined.ToString();
        }
    }
}
