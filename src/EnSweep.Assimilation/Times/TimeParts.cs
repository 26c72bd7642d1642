using System.Text.RegularExpressions;
using static EnSweep.Assimilation.TimePart;

namespace EnSweep.Assimilation;

/// <summary>Assigns the parts of a time to columns: first a date, then a time of day, then a zone.</summary>
internal sealed partial class TimeParts
{
    /// <summary>The first form that has a column for each of its parts is taken.</summary>
    private static readonly TimePart[][] DateForms =
    [
        [Year, Month, Day], [Year, DayOfYear], [Year, Month], [Year, Week], [Year, CdcWeek], [Year, Quarter],
        [Year, LetterM, LetterD], [Year, DayWithoutMonth], [Month, Day], [DayOfYear], [DayWithoutMonth],
    ];

    private static readonly TimePart[][] ClockForms =
        [[TimeOfDay], [Hour, Minute, Second], [Hour, Minute], [Hour], [HourMinute], [HourMinuteSecond]];

    /// <summary>Columns without known names are taken as these parts, in this order.</summary>
    private static readonly TimePart[] Positional = [Year, Month, Day, Hour, Minute, Second, Zone];

    private readonly TableLayout _layout;
    private readonly IReadOnlyList<int> _columns;
    private readonly bool _byPosition, _areGiven;

    /// <param name="layout">The table.</param>
    /// <param name="columns">The columns to choose among.</param>
    /// <param name="byPosition">Whether their order tells the parts, and not their names.</param>
    /// <param name="areGiven">Whether the user has named these columns as the time.</param>
    public TimeParts(TableLayout layout, IReadOnlyList<int> columns, bool byPosition = false, bool areGiven = false)
    {
        _layout = layout;
        _byPosition = byPosition;
        _areGiven = areGiven;
        _columns = [.. columns.Where(column => byPosition || IsText(column) || MayBeMeantBy(layout.NameOf(column)))];

        var date = FindDate(columns);
        if (date is null)
            TakeFirst(byPosition ? [[Year, Month, Day], [Year, Month]] : DateForms);
        else
            ByColumn[date.Value] = Date with { Unit = UnitOfDates(date.Value) };
        if ((Unit == Resolution.Day || (Unit is null && !byPosition)) && TakeFirst(ClockForms))
            TakeFirst([[HalfOfDay]]);

        if (ByColumn.Keys.Any(HasClock) && !ByColumn.Keys.Any(HasZone))
            TakeFirst([[Zone]]);
    }

    public Dictionary<int, TimePart> ByColumn { get; } = [];

    public bool HasYear => ByColumn.Values.Any(part => part.Code is "%c" or "%Y");

    /// <summary>One part alone, such as a column of hours, is a plain number.</summary>
    public bool MakeATime => HasYear || ByColumn.Count > 1 || ByColumn.ContainsValue(TimeOfDay);

    private Resolution? Unit => ByColumn.Values.Max(part => (Resolution?)part.Unit);

    public static bool IsInUtc(string name) => NamesUtc().IsMatch(name);

    private static DateTime? LocalTime(string cell) =>
        Date.Format.Parse(cell) is { } fields ? fields.LocalTime(true) ?? fields.LocalTime(false) : null;

    private bool IsText(int column) => CellText.IsWord(_layout.FirstValue(column));

    private bool Varies(int column) => _layout.Sample.DistinctBy(row => row[column]).Skip(1).Any();

    private TimeFields? FirstFields(int column) => ByColumn[column].Format.Parse(_layout.FirstValue(column));

    private bool HasClock(int column) => FirstFields(column)?.HasClock == true;

    private bool HasZone(int column) => FirstFields(column)?.Zone is not null || IsInUtc(_layout.NameOf(column));

    /// <summary>Takes the first column of dates that varies, or a whole timestamp on the same days.</summary>
    private int? FindDate(IReadOnlyList<int> columns)
    {
        var dates = columns.Where(HoldsDates).OrderBy(column => !Varies(column)).ToList();
        bool IsWhole(int column) => UnitOfDates(column) > Resolution.Day && _layout.Sample.All(row =>
            !((LocalTime(row[column]) - LocalTime(row[dates[0]]))?.Duration().TotalDays >= 2));
        return dates.Count == 0 ? null : dates.FirstOrDefault(IsWhole, dates[0]);
    }

    /// <summary>
    /// Digits alone need more evidence than text, since a station's number and seconds since 1970 can look like dates.
    /// </summary>
    private bool HoldsDates(int column)
    {
        var first = _layout.FirstValue(column);
        if (!CellText.IsNumber(first))
            return LocalTime(first) is not null;
        if (first.Length < 6 || !CellText.IsBareInteger(first))
            return false;
        var name = _layout.NameOf(column);
        var isFirstColumn = column == 0 || _layout.IsUnnamed(column - 1);
        var isLikely = _areGiven || NamesDate().IsMatch(name)
            || (Varies(column) && !ColumnNames.IsAnnotation(name) && (first.Length > 6 || isFirstColumn));
        return isLikely && !(first.Length == 6 && NamesClockOrWeek().IsMatch(name)) && _layout.Holds(
            column, cell => LocalTime(cell)?.Year is { } year && (cell.Length == 8 || year is >= 1850 and < 2200));
    }

    /// <summary>Dates that are all at midnight leave room for a time of day in another column.</summary>
    private Resolution UnitOfDates(int column) =>
        _layout.Sample.Any(row => LocalTime(row[column])?.TimeOfDay > TimeSpan.Zero) ? Resolution.Second
        : Date.Format.Parse(_layout.FirstValue(column))!.HasDay ? Resolution.Day
        : Resolution.Month;

    private bool TakeFirst(TimePart[][] forms) => forms.Any(form =>
    {
        Dictionary<int, TimePart> found = [];
        foreach (var part in form)
        {
            var free = _columns.Where(column => !ByColumn.ContainsKey(column) && !found.ContainsKey(column));
            if (Candidates(part, free).FirstOrDefault(-1) is not (>= 0 and var column))
                return false;
            found[column] = part;
        }

        return found.All(column => ByColumn.TryAdd(column.Key, column.Value));
    });

    private IEnumerable<int> Candidates(TimePart part, IEnumerable<int> free)
    {
        // 6:00 and PM show what they are under any name.
        if (part == TimeOfDay || part == HalfOfDay || (part == Zone && _layout.Names is null))
        {
            return free.Where(column => part.Fits(_layout, column, isClear: false))
                .OrderBy(column => !MayBeMeantBy(_layout.NameOf(column)));
        }

        if (!_byPosition)
            return free.Where(column => part.IsNamedIn(_layout, column));
        return free.Where(column => !TimeOfDay.Fits(_layout, column, isClear: false)).Take(1).Where(column =>
            Positional.Contains(part)
            && (MeantBy(_layout.NameOf(column)) is null || part.MayBeCalled(_layout.NameOf(column)))
            && part.Fits(_layout, column, _areGiven && part != Zone));
    }

    [GeneratedRegex("dat[eu]|time|month|yyyymm|\\A(t|day|hour|year)\\z", RegexOptions.IgnoreCase)]
    private static partial Regex NamesDate();

    [GeneratedRegex(@"\Atime|[ _]time\z|hhmm|week", RegexOptions.IgnoreCase)]
    private static partial Regex NamesClockOrWeek();

    [GeneratedRegex(@"(UTC|GMT)(?!\s?[-+])", RegexOptions.IgnoreCase)]
    private static partial Regex NamesUtc();
}
