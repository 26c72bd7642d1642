using System.Text.RegularExpressions;

namespace EnSweep.Assimilation;

/// <summary>The units of time, from the coarsest to the finest.</summary>
internal enum Resolution { Year, Quarter, Month, Week, Day, Hour, Minute, Second }

/// <summary>What one column can contribute to a time.</summary>
/// <param name="Code">Its strftime code.</param>
/// <param name="Unit">The finest unit that it gives.</param>
/// <param name="Within">The unit that it divides, if it needs one.</param>
/// <param name="ClearNames">Names that mean nothing else. A guess must account for such a column.</param>
/// <param name="ShortNames">Names that may mean something else, as "min" may. They count only if all else fits.</param>
internal sealed record TimePart(
    string Code,
    Resolution Unit,
    Resolution? Within = null,
    string ClearNames = TimePart.NoName,
    string ShortNames = TimePart.NoName)
{
    private const string NoName = "(?!)";

    public static readonly TimePart
        Number = new(TimeFormat.PlainNumber, Resolution.Second),
        Date = new("%c", Resolution.Day),
        Year = new("%Y", Resolution.Year, null, "((iso|mmwr|epi).?)?year|yyyy", "yr|yy"),
        Quarter = new("%q", Resolution.Quarter, Resolution.Year, "quarter|qtr"),
        Month = new("%m", Resolution.Month, Resolution.Year, "month", "mon|mo|mm|mn|mnth"),
        Week = new("%V", Resolution.Week, Resolution.Year, "(iso.?)?week(.?(no|nr|num|number|of.?year))?", "wk|woy"),
        CdcWeek = new("%K", Resolution.Week, Resolution.Year, "(mmwr|epi).?week"),
        Day = new("%d", Resolution.Day, Resolution.Month, "day|day.?of.?month", "dy|dd|da|date"),
        LetterM = new("%m", Resolution.Month, Resolution.Year, NoName, "m"),
        LetterD = new("%d", Resolution.Day, Resolution.Month, NoName, "d"),
        DayOfYear = new("%j", Resolution.Day, Resolution.Year, "doy|day.?of.?year|yday|jday|julian.?day"),
        DayWithoutMonth = new("%j", Resolution.Day, Resolution.Year, NoName, "day|dy"),
        Weekday = new("%u", Resolution.Day, Resolution.Week, "weekday|day.?of.?week", "day|dow"),
        Hour = new("%H", Resolution.Hour, Resolution.Day, "(dec(imal)?.?)?hour(.?of.?day|.?ending)?", "hr|hh|time"),
        TimeOfDay = new("%X", Resolution.Second, Resolution.Day, "time|clock"),
        HourMinute = new("%H%M", Resolution.Minute, Resolution.Day, "hh.?mm|hrmi?n", "hour|hr|time"),
        HourMinuteSecond = new("%H%M%S", Resolution.Second, Resolution.Day, "hhmmss", "time"),
        Minute = new("%M", Resolution.Minute, Resolution.Hour, "minute", "min|mn|mm|mi"),
        Second = new("%S", Resolution.Second, Resolution.Minute, "second", "sec|ss"),
        HalfOfDay = new("%p", Resolution.Hour),
        Zone = new("%z", Resolution.Hour, null, "tz|tz.?(cd|code|offset)|time.?zone|(utc|gmt).?offset", "zone|offset");

    public static readonly TimePart[] Named =
    [
        Year, Month, Week, CdcWeek, Quarter, Day, DayOfYear, DayWithoutMonth, Weekday, LetterM, LetterD,
        Hour, TimeOfDay, HourMinute, HourMinuteSecond, Minute, Second, Zone,
    ];

    private static readonly Regex AnyName =
        NamePattern(string.Join('|', Named.Select(part => $"({part.ClearNames}|{part.ShortNames})s?")));

    private readonly Regex _clearName = NamePattern(ClearNames);
    private readonly Regex _anyName = NamePattern($"({ClearNames}|{ShortNames})s?");

    public TimeFormat Format => field ??= new TimeFormat(Code);

    /// <summary>The part that a column's name clearly means, if there is one.</summary>
    public static TimePart? MeantBy(string name) =>
        AnyName.IsMatch(name) ? Array.Find(Named, part => part._clearName.IsMatch(name)) : null;

    public static bool MayBeMeantBy(string name) => AnyName.IsMatch(name);

    public bool MayBeCalled(string name) => _anyName.IsMatch(name);

    /// <summary>Whether a column has this part's name and its values. Only a clear name allows a fraction.</summary>
    public bool IsNamedIn(TableLayout layout, int column) =>
        MayBeCalled(layout.NameOf(column)) && Fits(layout, column, _clearName.IsMatch(layout.NameOf(column)));

    public bool Fits(TableLayout layout, int column, bool isClear) => layout.Holds(column, cell => Code switch
    {
        // A number under a name such as "zone" or "offset" is rarely an offset from UTC.
        "%z" => TimeZones.Find(cell) is not null && (isClear || !CellText.IsNumber(cell)),

        // 0010 is ten past midnight, and not the hour 10.
        "%H" when cell.Length > 2 && CellText.IsBareInteger(cell) => false,

        // Hours with a stray 45 among them are not minutes past midnight.
        "%H%M" or "%H%M%S" when !isClear && layout.Sample.All(row => row[column].Length < Code.Length - 1) => false,
        _ => Format.Parse(cell) is not null && (isClear || double.IsInteger(CellText.Number(cell) ?? 0)),
    });

    /// <summary>A name may have a zone or a unit with it, as UTC_TIME and "Time (LST)" have.</summary>
    private static Regex NamePattern(string names) => new(
        $@"\A((utc|gmt|lst|local|obs)[ _.])?(?:{names})([ _](utc|gmt|lst|local)| ?[(\[].*)?\z",
        RegexOptions.IgnoreCase);
}
