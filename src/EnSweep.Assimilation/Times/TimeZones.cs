using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace EnSweep.Assimilation;

/// <summary>
/// Converts local times to UTC. Noda Time brings its own zone database, so every system gives the same result.
/// </summary>
internal static partial class TimeZones
{
    /// <summary>Hours ahead of UTC. CST, PST and AST are the American ones, unless the user's zone has them.</summary>
    private static readonly Dictionary<string, double> Abbreviations = new (string Names, double Hours)[]
        {
            ("HST", -10), ("AKST", -9), ("PST AKDT", -8), ("MST PDT", -7), ("CST MDT", -6), ("EST CDT", -5),
            ("AST EDT", -4), ("NST", -3.5), ("ADT", -3), ("NDT", -2.5), ("Z UT UTC GMT WET", 0),
            ("BST WEST CET MEZ", 1), ("CEST MESZ EET SAST", 2), ("EEST MSK", 3), ("AWST", 8), ("JST KST", 9),
            ("ACST", 9.5), ("AEST ChST", 10), ("ACDT", 10.5), ("AEDT", 11), ("NZST", 12), ("NZDT", 13),
        }
        .SelectMany(zones => zones.Names.Split(' '), (zones, name) => (name, zones.Hours))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    public static Domain<DateTimeZone> Domain { get; } = new(
        "the name of a zone with its summer time, such as Europe/Berlin, or a fixed offset from UTC, such as -05:00",
        text => Named(DateTimeZoneProviders.Tzdb.Ids.FirstOrDefault(
            id => id.Equals(text, StringComparison.OrdinalIgnoreCase), text)) ?? Fixed(text));

    /// <summary>Reads a zone that stands in a row, where CET is the offset of winter and not a zone.</summary>
    public static DateTimeZone? Find(string text) => Fixed(text) ?? Named(text);

    /// <summary>Returns null if the row's zone is unknown, or if the clocks skip this time.</summary>
    /// <param name="local">The time on the clock.</param>
    /// <param name="stated">The zone that the row itself gives, if any.</param>
    /// <param name="usual">The zone under <c>time_zone</c>, if any.</param>
    /// <param name="previous">A time that occurs twice is the earlier one, unless this has already reached it.</param>
    public static DateTime? ToUtc(DateTime local, string? stated, DateTimeZone? usual, DateTime? previous)
    {
        if (stated is null && usual is null)
            return local;
        var clock = LocalDateTime.FromDateTime(local);
        var zone = stated is null ? usual
            : usual?.MapLocal(clock).EarlyInterval is { } interval && interval.Name == stated
                ? DateTimeZone.ForOffset(interval.WallOffset)
                : Find(stated);
        if (zone?.MapLocal(clock) is not { Count: > 0 } mapping)
            return null;
        var early = local.Ticks - mapping.EarlyInterval.WallOffset.Ticks;
        var ticks = early <= previous?.Ticks ? local.Ticks - mapping.LateInterval.WallOffset.Ticks : early;
        return ticks >= 0 ? new DateTime(ticks) : null;
    }

    private static DateTimeZone? Named(string id) => DateTimeZoneProviders.Tzdb.GetZoneOrNull(id);

    private static DateTimeZone? Fixed(string text)
    {
        if (!Abbreviations.TryGetValue(text, out var hours))
        {
            if (OffsetText().Match(text) is not { Success: true, Groups: var parts })
                return null;
            double Part(string name) => double.Parse($"0{parts[name].Value}", CultureInfo.InvariantCulture);
            hours = (parts["sign"].Value == "-" ? -1 : 1) * (Part("hours") + (Part("minutes") / 60));
        }

        return Math.Abs(hours) <= 14 ? DateTimeZone.ForOffset(Offset.FromSeconds((int)Math.Round(3600 * hours))) : null;
    }

    [GeneratedRegex(
        """
        \A (UTC|GMT)? \s? (?<sign>[-+])?
        ( (?<hours>[0-9]{1,2} (\.[0-9]+)?) | (?<hours>[0-9](?=:)|[0-9]{2}) :? (?<minutes>[0-5][0-9]) ) \z
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex OffsetText();
}
