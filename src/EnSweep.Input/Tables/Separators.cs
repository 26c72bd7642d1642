namespace EnSweep.Input.Tables;

/// <summary>Finds what stands between the cells of a text file.</summary>
internal static partial class Separators
{
    private const int JudgedCharacters = 1 << 18;

    /// <summary>
    /// These are in order of preference: a file with semicolons or tabs may have commas and spaces within its cells.
    /// </summary>
    private const string All = ";\t|, ";

    /// <summary>Finds the separator that puts the most digits into numbers and dates such as 1 Mar 2024.</summary>
    public static char Find(LineReader reader)
    {
        List<string> lines = [];
        for (var length = 0; length < JudgedCharacters && reader.Next() is { } line;)
        {
            if (line.Length == 0 || DelimitedText.IsComment(line))
                continue;

            // A long header must leave room for the numbers below it.
            lines.Add(line[..Math.Min(line.Length, JudgedCharacters / 8)]);
            length += lines[^1].Length;
        }

        var judged = WithoutProse(lines);
        return All
            .Where(separator => judged.Any(line => line.AsSpan().ContainsAny(Spellings(separator))))
            .DefaultIfEmpty(';')
            .MaxBy(separator => judged.Sum(line => DigitsInNumbers(line, separator)));
    }

    /// <summary>
    /// Keeps the numeric lines from their longest run on, since a description above the table has numbers too.
    /// </summary>
    private static List<string> WithoutProse(List<string> lines)
    {
        static bool IsNumeric(string line) => line.Count(char.IsAsciiDigit) > line.Count(char.IsLetter);

        int start = 0, longest = 0, run = 0;
        foreach (var (i, line) in lines.Index())
        {
            run = IsNumeric(line) ? run + 1 : 0;
            if (run > longest)
                (start, longest) = (i + 1 - run, run);
        }

        return longest > 0 ? [.. lines.Skip(start).Where(IsNumeric)] : lines;
    }

    private static int DigitsInNumbers(string line, char separator) => line
        .Split(Spellings(separator))
        .Select(cell => cell.Trim().Trim('"', '\''))
        .Select(cell => CellText.WithoutFlag(cell) ?? cell)
        .Sum(cell => (CellText.IsNumber(cell) ? cell : SpeltDate().Match(cell).Value).Count(char.IsAsciiDigit));

    private static char[] Spellings(char separator) => separator == ' ' ? [' ', '\t'] : [separator];

    [GeneratedRegex($@"\A(\d\d?\s)?({CellText.Months})[a-z]*\.?\s(\d\d?,?\s)?\d{{2,4}}|\A\d{{4}}\sQ[1-4]")]
    private static partial Regex SpeltDate();
}
