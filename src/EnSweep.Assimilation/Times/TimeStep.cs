using System.Text.RegularExpressions;

namespace EnSweep.Assimilation;

internal enum StepUnit { None, Seconds, Months }

/// <summary>The time that one model step takes. Months differ in length, so they are a unit of their own.</summary>
internal sealed partial record TimeStep(double Length, StepUnit Unit)
{
    private static readonly (string Names, TimeStep Step)[] Units =
    [
        ("ms millisecond", new(0.001, StepUnit.Seconds)),
        ("s sec second", new(1, StepUnit.Seconds)),
        ("min minute", new(60, StepUnit.Seconds)),
        ("h hr hour", new(3600, StepUnit.Seconds)),
        ("d day", new(86_400, StepUnit.Seconds)),
        ("w wk week", new(7 * 86_400, StepUnit.Seconds)),
        ("mo mon month", new(1, StepUnit.Months)),
        ("y yr year", new(12, StepUnit.Months)),
    ];

    public static Domain<TimeStep> Domain { get; } = new(
        "a number above 0, alone or with ms, s, min, h, d, week, month or year, such as 0.05 or 10min", Parse);

    /// <summary>The fraction of a step that rounding explains. Mid-months are days off an even grid.</summary>
    public double Tolerance => Unit == StepUnit.Months ? 0.15 : 0.02;

    /// <summary>Whether this step is in the unit of such a time.</summary>
    public bool Measures(Moment time) => Unit == StepUnit.None ? time.Number is not null : time.Date is not null;

    /// <summary>Spells a gap from <see cref="Moment.Since"/> as it would stand under <c>time_step</c>.</summary>
    public static string Describe(double gap, bool isSeconds)
    {
        var months = gap / TimeSpan.FromDays(365.25 / 12).TotalSeconds;
        var whole = Math.Round(months);
        if (isSeconds && whole > 0 && Math.Abs(months - whole) < 0.1 && gap % (7 * 86_400) != 0)
            return whole % 12 == 0 ? $"{whole / 12} year" : $"{whole} month";
        var (length, unit) = !isSeconds ? (1, "")
            : gap % 86_400 == 0 ? (86_400, " d")
            : gap % 3600 == 0 ? (3600, " h")
            : gap % 60 == 0 ? (60, " min")
            : (1, " s");
        return $"{gap / length:G6}{unit}";
    }

    public double StepsBetween(Moment earlier, Moment later) => Unit switch
    {
        StepUnit.None => (double)(later.Number - earlier.Number)!,
        StepUnit.Seconds => later.Since(earlier)!.Value,
        _ => Months(later.Date!.Value) - Months(earlier.Date!.Value),
    } / Length;

    private static double Months(DateTime date) => (12 * date.Year) + date.Month
        + ((date.Day - 1 + date.TimeOfDay.TotalDays) / DateTime.DaysInMonth(date.Year, date.Month));

    private static TimeStep? Parse(string text)
    {
        var word = Word().Match(text).Value;
        var unit = word == "" ? new TimeStep(1, StepUnit.None) : Units
            .FirstOrDefault(known => known.Names.Split(' ').Any(name => IsSpelt(word.ToLowerInvariant(), name))).Step;
        return unit is not null && Input.Domain.Positive.TryParse(text[..^word.Length].Trim()) is double count
            ? unit with { Length = count * unit.Length }
            : null;
    }

    private static bool IsSpelt(string word, string name) => word == name || word == name + "s";

    [GeneratedRegex(@"[A-Za-z]*\z")]
    private static partial Regex Word();
}
