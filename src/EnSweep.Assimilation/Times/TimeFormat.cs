using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace EnSweep.Assimilation;

/// <summary>
/// Reads a time by strftime codes. Every time is read in this way, whether the format is the user's or a guess.
/// </summary>
internal sealed record TimeFormat
{
    public const string PlainNumber = "number";

    private readonly Regex _pattern;

    public TimeFormat(string text)
    {
        Text = text;
        _pattern = TimePattern.Compile(text);
    }

    public static Domain<TimeFormat> Domain { get; } = new(
        $"'{PlainNumber}', or text with the codes {TimePattern.Codes}, each at most once, such as \"%d.%m.%Y %H:%M\"",
        text => text == PlainNumber || TimePattern.IsValid(text) ? new TimeFormat(text) : null);

    public string Text { get; }

    /// <summary>The zone of times that state none. Null stands for UTC.</summary>
    public DateTimeZone? Zone { get; init; }

    /// <summary>Whether %c takes 01/02/2024 for February. While this is null, such a date cannot be read.</summary>
    public bool? DayFirst { get; init; }

    /// <summary>Whether the time is one number. A year may have a fraction, as 1958.2 has.</summary>
    public bool IsNumber => Text is PlainNumber or "%Y";

    /// <summary>Null unless the text has this format, with each field within its range.</summary>
    public TimeFields? Parse(string text) => text.Length <= TimePattern.LongestText
        && _pattern.Match(text) is { Success: true } match ? TimeFields.Of(match) : null;

    /// <summary>Returns null if the text is no time of this format.</summary>
    /// <param name="text">The time columns, joined by a space.</param>
    /// <param name="previous">The time before. It settles the hour that occurs twice when summer time ends.</param>
    public Moment? Read(string text, Moment? previous = null)
    {
        if (IsNumber)
        {
            return NumberIn(text) is not { } number ? null
                : Text == PlainNumber ? new Moment(number, null)
                : Moment.OfYear(number);
        }

        return Parse(text) is { } fields && fields.LocalTime(DayFirst) is { } local
            && TimeZones.ToUtc(local, fields.Zone, Zone, previous?.Date) is { } utc
                ? new Moment(null, utc) { HasYear = fields.HasYear }
                : null;
    }

    private static decimal? NumberIn(string text) =>
        CellText.Number(text) is not { } rough || Math.Abs(rough) > 1e27 ? null
        : decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var exact) ? exact
        : (decimal)rough;
}
