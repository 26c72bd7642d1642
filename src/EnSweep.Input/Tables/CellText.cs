using System.Buffers;
using System.Collections.Frozen;
using System.Globalization;

namespace EnSweep.Input.Tables;

/// <summary>Classifies the trimmed text of a cell as a number, a missing value or a word.</summary>
public static partial class CellText
{
    public const string Months = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec";

    private static readonly FrozenSet<string> MissingMarks = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        ["", "NaN", "-NaN", "+NaN", "NA", "N/A", "#N/A", "<NA>", "null", "None", "missing"]);

    private static readonly SearchValues<char> Flags = SearchValues.Create("*#†‡!?$&");

    public static bool IsMissing(string cell) => MissingMarks.Contains(cell);

    /// <summary>Data centres write these for missing values, so a row of them is data and not a header.</summary>
    public static bool IsCommonCode(string cell) => cell is "MM" or "ND" or "NR" or "NIL" or "MISS" or "n.a.";

    public static bool IsNumber(string cell) => Number(cell) is not null;

    public static bool IsWord(string cell) => !IsMissing(cell) && !IsNumber(cell);

    /// <summary>The number in a cell such as 4.0*, which marks an estimate. Null for any other cell.</summary>
    public static string? WithoutFlag(string cell) =>
        cell.AsSpan().IndexOfAny(Flags) is > 0 and var at && cell[..at].TrimEnd() is var number
        && IsNumber(number) && (cell[at] == '#' || !cell[at..].Any(char.IsLetterOrDigit))
            ? number
            : null;

    /// <summary>Whether the cell has digits alone. Programs write counters so, and floats with a point.</summary>
    public static bool IsBareInteger(string cell) => long.TryParse(cell, CultureInfo.InvariantCulture, out _);

    public static bool IsDateOrTime(string cell) => !IsNumber(cell) && DateOrTime().IsMatch(cell);

    /// <summary>
    /// Takes either decimal mark, and Fortran's exponents. The result may be infinite, but is never NaN.
    /// </summary>
    public static double? Number(string cell)
    {
        if (TryParse(cell, out var value))
            return double.IsNaN(value) ? null : value;
        if (cell.TrimStart('+', '-').Equals("inf", StringComparison.OrdinalIgnoreCase))
            return double.PositiveInfinity;

        var plain = cell.Replace(',', '.').Replace('−', '-').Replace('D', 'e').Replace('d', 'e');
        return TryParse(plain, out value) || TryParse(ExponentWithoutLetter().Replace(plain, "e"), out value)
            ? value
            : null;
    }

    private static bool TryParse(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    /// <summary>Fortran drops the letter to make room for a third digit: 0.1-100.</summary>
    [GeneratedRegex(@"(?<=\.[0-9]+)(?=[-+][0-9]{3}\z)")]
    private static partial Regex ExponentWithoutLetter();

    [GeneratedRegex(
        $$"""
        \A( \d{4}[-/]\d\d?\z | \d\d/\d{4}\z      # 2024-03, 03/2024
          | \d{4}[-\s]?Q[1-4]\z | \d{8}T\d\d     # 2024Q1, 20240301T06
          | \d{4}-?W\d\d                         # 2024-W09
          | \d{1,4}([-/.])\d{1,2}\2\d{1,4}       # 2024-03-01, 1.3.2024
          | \d{1,2}:\d\d                         # 6:00
          | \d{1,2}[-\s]\p{L}{3,9}\.?[-\s]\d\d   # 1-Mar-24
          | \p{L}{3,9}\.?\s\d{1,2},?\s\d{4}      # March 1, 2024
          | ({{Months}})[a-z]{0,6}[-\s]\d{4}\z )
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex DateOrTime();
}
