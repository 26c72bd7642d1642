using System.Globalization;
using System.Text.RegularExpressions;

namespace EnSweep.Assimilation;

/// <summary>Dates as people write them. One without a time zone counts as UTC.</summary>
internal static partial class DateText
{
    /// <param name="text">A date, a time of day, or both.</param>
    /// <param name="dayFirst">Whether 01/02/2024 is in February.</param>
    public static DateTime? Parse(string text, bool dayFirst)
    {
        var plain = YearFirst(ZoneName().Replace(text, ""), dayFirst);
        var isEndOfDay = EndOfDay().IsMatch(plain);
        const DateTimeStyles styles = DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault;
        return HasYearOrOnlyClock().IsMatch(plain)
            && DateTime.TryParse(EndOfDay().Replace(plain, "00"), CultureInfo.InvariantCulture, styles, out var date)
            && date.Year < 9999
                ? new DateTime(date.Ticks).AddDays(isEndOfDay ? 1 : 0)
                : null;
    }

    /// <summary>Whether day and month could be in either order. With points between them the day is first.</summary>
    public static bool IsAmbiguous(string text) =>
        YearLast().Match(text) is { Success: true } date && date.Groups["mark"].Value != ".";

    public static int FullYear(int year) => year + (year < 50 ? 2000 : year < 100 ? 1900 : 0);

    /// <summary>From 1, for a number or an English name.</summary>
    public static int? Month(string text) =>
        DateTime.TryParseExact(text, ["%M", "MMM", "MMMM"], CultureInfo.InvariantCulture, default, out var date)
            ? date.Month
            : null;

    private static string YearFirst(string text, bool dayFirst)
    {
        static string Part(Match match, string name, string otherwise = "00") =>
            match.Groups[name] is { Success: true } part ? part.Value : otherwise;
        static int Whole(Match match, string name) => int.Parse(Part(match, name), CultureInfo.InvariantCulture);

        if (Compact().Match(text) is { Success: true } digits)
        {
            return $"{Part(digits, "year")}-{Part(digits, "month")}-{Part(digits, "day", "01")} "
                + $"{Part(digits, "hour")}:{Part(digits, "minute")}:{Part(digits, "second")}";
        }

        if (Quarter().Match(text) is { Success: true } quarter)
            return $"{Part(quarter, "year")}-{(3 * Whole(quarter, "quarter")) - 2}-01";
        if (YearLast().Match(text) is not { Success: true } date)
            return HourAlone().Replace(text, ":00");
        var (day, month) = dayFirst ? ("a", "b") : ("b", "a");
        return $"{FullYear(Whole(date, "year"))}-{Part(date, month)}-{Part(date, day)}{text[date.Length..]}";
    }

    [GeneratedRegex(
        @"\A(?<year>18[5-9][0-9]|(19|20|21)[0-9]{2})(?<month>[0-9]{2})((?<day>[0-9]{2})"
        + @"(T?(?<hour>[0-9]{2})(:?(?<minute>[0-9]{2})(:?(?<second>[0-9]{2}))?)?)?)?\z")]
    private static partial Regex Compact();

    [GeneratedRegex(@"\A(?<year>[0-9]{4})[-\s]?Q(?<quarter>[1-4])\z")]
    private static partial Regex Quarter();

    [GeneratedRegex(@"\A(?<a>[0-9]{1,2})(?<mark>[-/.])(?<b>[0-9]{1,2})\k<mark>(?<year>[0-9]{4}|[0-9]{2})(?![0-9])")]
    private static partial Regex YearLast();

    [GeneratedRegex(@"(?<=-\d\d[T ]\d\d)\z")]
    private static partial Regex HourAlone();

    [GeneratedRegex(@"(?<![\d:])24(?=:00(:00)?\z)")]
    private static partial Regex EndOfDay();

    [GeneratedRegex(@"\s?(UTC|GMT|Z)\z")]
    private static partial Regex ZoneName();

    /// <summary>The parser would take 1.5 or Mar 24 for a day of this year.</summary>
    [GeneratedRegex(@"(?<![\d.])\d{4}(?!\d|\.\d+\z)|\A\d{1,2}[-\s]\p{L}+\.?[-\s]\d\d|\A\d{1,2}:\d\d")]
    private static partial Regex HasYearOrOnlyClock();
}
