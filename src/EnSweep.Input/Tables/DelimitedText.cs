using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace EnSweep.Input.Tables;

/// <summary>Cuts text into cells. A space as separator stands for any run of spaces and tabs.</summary>
internal static partial class DelimitedText
{
    private const int LongestCell = 10_000;
    private const char EndOfFileMark = '\u001a';

    /// <summary>
    /// In order of preference: a file with semicolons or tabs may have commas and spaces within its cells.
    /// </summary>
    private const string Separators = ";\t|, ";

    /// <summary>The separator that puts the most digits into numbers.</summary>
    public static char FindSeparator(string opening)
    {
        var lines = opening
            .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !IsComment(line))
            .ToList();
        var numeric = lines.Where(line => line.Count(char.IsAsciiDigit) > line.Count(char.IsLetter)).ToList();
        var judged = numeric.Count > 0 ? numeric : lines;
        return Separators
            .Where(separator => judged.Any(line => line.AsSpan().ContainsAny(Spellings(separator))))
            .DefaultIfEmpty(';')
            .MaxBy(separator => judged.Sum(line => DigitsInNumbers(line, separator)));
    }

    /// <summary>All rows but comments.</summary>
    public static IEnumerable<Row> Rows(TextReader text, char separator, string path)
    {
        using var parser = new CsvParser(text, new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            BadDataFound = null,
            MaxFieldSize = separator == ' ' ? 0 : LongestCell,
            TrimOptions = TrimOptions.Trim,
            WhiteSpaceChars = separator == ' ' ? [] : [' '],
        });
        for (var line = 1L; Next(parser, new Place(path, line)); line = parser.RawRow + 1L)
        {
            var raw = parser.RawRecord;
            var isComment = IsComment(raw);
            var breaks = parser.RawRow - line;
            if (breaks > 0 && (isComment || breaks > parser.Count || raw.AsSpan().Count('"') % 2 == 1))
                throw new Place(path, line).Error("a quotation mark is not closed on this line. Close or remove it.");
            var isBlank = raw.All(c => (char.IsWhiteSpace(c) || c == EndOfFileMark) && (c != separator || c == ' '));
            if (!isComment)
                yield return new Row(line, isBlank ? [] : Tidy(parser.Record!, separator));
        }
    }

    private static bool Next(CsvParser parser, Place place)
    {
        try
        {
            return parser.Read();
        }
        catch (MaxFieldSizeException)
        {
            throw place.Error(
                $"a cell is longer than {LongestCell:N0} characters. Look for an unclosed quotation mark.");
        }
    }

    private static string[] Tidy(string[] cells, char separator) => separator == ' '
        ? [.. cells.SelectMany(cell => cell.Split('\t', StringSplitOptions.RemoveEmptyEntries))]
        : Array.ConvertAll(cells, cell => cell.Trim());

    private static int DigitsInNumbers(string line, char separator) => line
        .Split(Spellings(separator))
        .Where(cell => CellText.IsNumber(cell.Trim().Trim('"')))
        .Sum(cell => cell.Count(char.IsAsciiDigit));

    private static char[] Spellings(char separator) => separator == ' ' ? [' ', '\t'] : [separator];

    private static bool IsComment(string line) => Comment().IsMatch(line);

    /// <summary>A spreadsheet's #N/A and #DIV/0! are cells.</summary>
    [GeneratedRegex("""\A\s*"?(%|#(?!N/A|NV\b|[A-Z/0]+[!?]))""")]
    private static partial Regex Comment();
}
