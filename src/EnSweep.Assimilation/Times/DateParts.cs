using System.Text.RegularExpressions;
using EnSweep.Input.Tables;

namespace EnSweep.Assimilation;

internal enum DatePart { Year, Month, Day, DayOfYear, Quarter, Hour, Minute, Second }

/// <summary>A time that is spread over columns, such as <c>YY MM DD hh mm</c>.</summary>
internal sealed class DateParts
{
    /// <summary>In the order of the search, so that the first MM is the month and the next the minute.</summary>
    private static readonly (DatePart Part, string Names, int Least, int Most)[] Kinds =
    [
        (DatePart.Year, "year|yr|yy|yyyy", 0, 9998),
        (DatePart.Month, "month|mon|mo|mm|mnth", 1, 12),
        (DatePart.Day, "day|dy|dd|da", 1, 31),
        (DatePart.DayOfYear, "doy|day|dy|day.?of.?year|yday|jday|julian.?day", 1, 366),
        (DatePart.Quarter, "quarter|qtr", 1, 4),
        (DatePart.Hour, "hour|hr|hh", 0, 24),
        (DatePart.Minute, "minute|min|mn|mm|mi", 0, 59),
        (DatePart.Second, "second|sec|ss", 0, 60),
    ];

    private readonly Dictionary<DatePart, int> _columns = [];

    public IReadOnlyCollection<int> Columns => _columns.Values;

    /// <summary>Whether they give more than a year.</summary>
    public bool MakeADate => Has(DatePart.Year) && _columns.Count > 1;

    /// <summary>Those of the columns that have a part's name and its values, each below the next larger part.</summary>
    /// <param name="layout">Of the table.</param>
    /// <param name="columns">Where to look.</param>
    /// <param name="hasDate">Whether another column gives the day, so that only a time of day is sought.</param>
    public static DateParts Named(Layout layout, IReadOnlyList<int> columns, bool hasDate)
    {
        var parts = new DateParts();
        foreach (var (part, names, _, _) in Kinds.Where(kind => parts.Allows(kind.Part, hasDate)))
        {
            var name = new Regex($@"\A({names})s?( ?[(\[].*)?\z", RegexOptions.IgnoreCase);
            var found = columns.Except(parts.Columns)
                .Where(at => name.IsMatch(layout.NameOf(at)) && Fits(layout, at, part));
            foreach (var column in found.Take(1))
                parts._columns[part] = column;
        }

        return parts;
    }

    /// <summary>The columns as year, month, day and so on, for as long as their values allow it.</summary>
    public static DateParts InOrder(Layout layout, IEnumerable<int> columns, bool hasDate)
    {
        var parts = new DateParts();
        DatePart[] clock = [DatePart.Hour, DatePart.Minute, DatePart.Second];
        DatePart[] wanted = hasDate ? clock : [DatePart.Year, DatePart.Month, DatePart.Day, .. clock];
        foreach (var (column, part) in columns.Zip(wanted).TakeWhile(pair => Fits(layout, pair.First, pair.Second)))
            parts._columns[part] = column;
        return parts;
    }

    /// <summary>Null if a part is missing, or there is no such day.</summary>
    /// <param name="row">The cells.</param>
    /// <param name="date">The day, if another column gives it.</param>
    public DateTime? Read(Row row, DateTime? date = null)
    {
        if (_columns.Any(column => ValueOf(row[column.Value], column.Key) is null))
            return null;
        int Part(DatePart part, int otherwise) => Has(part) ? ValueOf(row[_columns[part]], part)!.Value : otherwise;

        var year = DateText.FullYear(Part(DatePart.Year, 0));
        var (month, day) = (Part(DatePart.Month, (3 * Part(DatePart.Quarter, 1)) - 2), Part(DatePart.Day, 1));
        var clock = new TimeSpan(Part(DatePart.Hour, 0), Part(DatePart.Minute, 0), Part(DatePart.Second, 0));
        return day > DateTime.DaysInMonth(year, month) ? null
            : (date ?? new DateTime(year, month, day)).AddDays(Part(DatePart.DayOfYear, 1) - 1) + clock;
    }

    private static bool Fits(Layout layout, int column, DatePart part) =>
        layout.Holds(column, cell => ValueOf(cell, part) is not null);

    private static int? ValueOf(string cell, DatePart part) =>
        (CellText.Number(cell) ?? (part == DatePart.Month ? DateText.Month(cell) : null)) is { } value
        && double.IsInteger(value) && value >= Kinds[(int)part].Least && value <= Kinds[(int)part].Most
            ? (int)value
            : null;

    private bool Has(DatePart part) => _columns.ContainsKey(part);

    private bool Allows(DatePart part, bool hasDate) => part switch
    {
        DatePart.Year => !hasDate,
        DatePart.Hour => hasDate || Has(DatePart.Day) || Has(DatePart.DayOfYear),
        DatePart.DayOfYear or DatePart.Quarter => Has(DatePart.Year) && !MakeADate,
        _ => Has(part - 1),
    };
}
