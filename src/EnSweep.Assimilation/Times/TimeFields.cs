using System.Globalization;
using System.Text.RegularExpressions;

namespace EnSweep.Assimilation;

/// <summary>The fields of one time under their strftime codes, and the local time that they make.</summary>
internal sealed partial class TimeFields
{
    public static readonly Dictionary<string, (int Digits, int Least, int Most, bool HasFraction)> Numbers = new()
    {
        ["Y"] = (4, 0, 9998, false),
        ["y"] = (2, 0, 9998, false),
        ["q"] = (1, 1, 4, false),
        ["m"] = (2, 1, 12, false),
        ["d"] = (2, 1, 31, false),
        ["j"] = (3, 0, 367, true),
        ["V"] = (2, 1, 53, false),
        ["K"] = (2, 1, 53, false),
        ["U"] = (2, 0, 53, false),
        ["W"] = (2, 0, 53, false),
        ["u"] = (1, 1, 7, false),
        ["w"] = (1, 0, 6, false),
        ["H"] = (2, 0, 24, true),
        ["M"] = (2, 0, 59, false),
        ["S"] = (2, 0, 60, true),
    };

    /// <summary>
    /// Each way to count weeks has its first weekday, and a day of January that week 1 always contains. %V is ISO 8601,
    /// and %K is the CDC's (MMWR) week.
    /// </summary>
    private static readonly (string Code, DayOfWeek FirstDay, int InWeekOne)[] Weeks =
    [
        ("V", DayOfWeek.Monday, 4), ("K", DayOfWeek.Sunday, 4), ("W", DayOfWeek.Monday, 7), ("U", DayOfWeek.Sunday, 7),
    ];

    private static readonly DateTimeFormatInfo English = DateTimeFormatInfo.InvariantInfo;

    private readonly Dictionary<string, string> _texts = [];
    private readonly Dictionary<string, double> _numbers = [];

    public string? Zone => Has("s") ? "UTC" : _texts.GetValueOrDefault("z");

    public bool HasYear => Has("Y") || Has("y") || Has("spelt") || Has("s");

    public bool HasDay => Has("d") || Has("first") || Has("spelt") || Has("u");

    public bool HasClock => Has("H") || Has("M");

    /// <summary>Whether day and month could be in either order. With points between them, the day is first.</summary>
    public bool IsAmbiguous => Has("first") && !Has("dot");

    private double? this[string code] => _numbers.TryGetValue(code, out var number) ? number : null;

    /// <summary>Returns null if a field is outside its range.</summary>
    public static TimeFields? Of(Match match)
    {
        var fields = new TimeFields();
        foreach (var group in match.Groups.Values.Skip(1).Where(group => group.Length > 0))
        {
            if (group.Name is [.. var code, '_'])
                fields._texts.TryAdd(code, group.Value);
            else
                fields._texts[group.Name] = group.Value;
        }

        return fields._texts.All(field => fields.TryConvert(field.Key, field.Value)) ? fields : null;
    }

    /// <summary>Returns null if the calendar has no such day.</summary>
    public DateTime? LocalTime(bool? dayFirst)
    {
        try
        {
            return Day(dayFirst) + TimeOfDay() is { Year: < 9999 } time ? time : null;
        }
        catch (Exception e) when (e is ArgumentOutOfRangeException or OverflowException)
        {
            return null;
        }
    }

    private static int? PositionOf(string name, string[] names) => name.Length >= 3
        && Array.FindIndex(names, full => full.StartsWith(name, StringComparison.OrdinalIgnoreCase)) is >= 0 and var at
            ? at
            : null;

    /// <summary>A fraction of a day or an hour is rounded to seconds, since it is written with few decimals.</summary>
    private static TimeSpan WholeSeconds(double seconds) => TimeSpan.FromSeconds(Math.Round(seconds));

    private bool Has(string code) => _texts.ContainsKey(code);

    private bool TryConvert(string code, string text)
    {
        if (code is "z" or "p" or "dot" or "spelt")
            return true;
        var number = code switch
        {
            "a" => PositionOf(text, English.DayNames),
            "m" => CellText.Number(text) ?? PositionOf(text, English.MonthNames) + 1,
            "f" => CellText.Number($"0.{text}"),
            _ => CellText.Number(text),
        };
        _numbers[code] = number ?? 0;
        return number is { } value && (!Numbers.TryGetValue(code, out var field)
            || (value >= field.Least && value < field.Most + 1 && (field.HasFraction || double.IsInteger(value))));
    }

    private DateTime? Day(bool? dayFirst)
    {
        if (this["s"] is { } seconds)
            return DateTime.UnixEpoch + TimeSpan.FromMicroseconds(Math.Round(seconds * 1e6));
        if (_texts.TryGetValue("spelt", out var spelt))
        {
            const DateTimeStyles styles = DateTimeStyles.AdjustToUniversal | DateTimeStyles.NoCurrentDateDefault;
            return SafeForParser().IsMatch(spelt) && DateTime.TryParse(spelt, English, styles, out var date)
                ? date
                : null;
        }

        var year = Year();
        if (Has("first"))
        {
            var (month, day) = dayFirst == false ? ("first", "second") : ("second", "first");
            return dayFirst is null && IsAmbiguous ? null : new(year, (int)_numbers[month], (int)_numbers[day]);
        }

        if (Array.Find(Weeks, week => Has(week.Code)) is { Code: not null } weeks)
            return DayOfWeekIn(year, weeks.Code, weeks.FirstDay, weeks.InWeekOne);
        if (Has("m") || Has("q") || Has("d") || (HasYear && !Has("j")))
            return new DateTime(year, (int)(this["m"] ?? (3 * this["q"]) - 2 ?? 1), (int)(this["d"] ?? 1));

        // Without a year, day 1 is 2 January of the year 1. That leaves room for day 0 and for a zone's offset.
        var days = (this["j"] ?? 1) - (HasYear ? 1 : 0);
        return days < 0 ? null : new DateTime(year, 1, 1) + WholeSeconds(86_400 * (HasClock ? Math.Floor(days) : days));
    }

    /// <summary>A year of two digits lies between 1950 and 2049.</summary>
    private int Year() => (int)(this["y"] is < 100 and var year && _texts["y"] is not ['0', '0', _, _]
        ? year + (year < 50 ? 2000 : 1900)
        : this["Y"] ?? this["y"] ?? 1);

    private DateTime? DayOfWeekIn(int year, string code, DayOfWeek firstDay, int inWeekOne)
    {
        int DaysInto(double weekday) => ((int)weekday - (int)firstDay + 7) % 7;
        DateTime StartOfWeek(DateTime day) => day.AddDays(-DaysInto((int)day.DayOfWeek));

        var start = StartOfWeek(new DateTime(year, 1, inWeekOne)).AddDays(7 * (_numbers[code] - 1));
        return start < StartOfWeek(new DateTime(year + 1, 1, inWeekOne))
            ? start.AddDays(DaysInto(this["u"] ?? this["w"] ?? this["a"] ?? (int)firstDay))
            : null;
    }

    private TimeSpan? TimeOfDay()
    {
        var hours = Has("M") ? Math.Floor(this["H"] ?? 0) : this["H"] ?? 0;
        if (_texts.TryGetValue("p", out var half) && hours < 13)
            hours = (hours % 12) + (half[0] is 'P' or 'p' ? 12 : 0);
        var seconds = (60 * (this["M"] ?? 0)) + (this["S"] ?? 0) + (this["f"] ?? 0);
        return WholeSeconds(3600 * hours) + TimeSpan.FromTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond));
    }

    /// <summary>
    /// .NET's parser needs a year, or it takes 1.5 and "Mar 24" for days of this one. It would also put the month first
    /// in 01/02/2024 without asking.
    /// </summary>
    [GeneratedRegex(
        @"\A(?!.*\b\d\d?[-/.]\d\d?[-/.]\d)(.*(?<![\d.])\d{4}(?!\d|\.\d+\z)|\d\d?[-\s]\p{L}+\.?[-\s]\d\d)")]
    private static partial Regex SafeForParser();
}
