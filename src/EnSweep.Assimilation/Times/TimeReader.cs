using System.Globalization;
using EnSweep.Input.Tables;

namespace EnSweep.Assimilation;

/// <summary>Reads each row's time from its columns: a date, a date in parts, or a number.</summary>
internal sealed class TimeReader
{
    private readonly Layout _layout;
    private readonly Func<Row, Moment?> _read = _ => null;

    public TimeReader(Layout layout, IReadOnlyList<int> columns, ObservationKeys keys)
    {
        _layout = layout;
        var date = Find(columns, IsDay);
        var others = columns.Where(column => column != date).ToList();
        var clock = Find(others, IsClock);
        others.RemoveAll(column => column == clock);
        var parts = DateParts.Named(layout, others, hasDate: date is not null);
        if (parts.Columns.Count < others.Count && (keys.Time is not null || layout.Names is null))
            parts = DateParts.InOrder(layout, others, hasDate: date is not null);

        if (date is { } day)
            _read = WithClock(DateReader(day, parts, keys.DayFirst), clock);
        else if (parts.MakeADate)
            _read = WithClock(row => parts.Read(row), clock);
        else if (columns is [var only] && FirstCell(only).Contains(':'))
            _read = WithClock(_ => DateTime.MinValue.AddDays(1), only);
        else if (NumberColumn(columns) is { } number)
            _read = NumberReader(number, keys.TimeStep);
    }

    /// <summary>Whether every date, as 01/02/2024, could have the day or the month first. None is read then.</summary>
    public bool IsAmbiguous { get; private set; }

    /// <summary>Null if it is missing or cannot be read.</summary>
    public Moment? Read(Row row) => _read(row);

    private static int? Find(IEnumerable<int> columns, Func<int, bool> test) =>
        columns.Where(test).Cast<int?>().FirstOrDefault();

    private string FirstCell(int column) =>
        _layout.Sample.Select(row => row[column]).FirstOrDefault(cell => !CellText.IsMissing(cell), "");

    /// <summary>Digits alone, as 20240301, must be a date in every row. Six under "time" are a clock.</summary>
    private bool IsDay(int column)
    {
        static bool Parses(string cell) => (DateText.Parse(cell, true) ?? DateText.Parse(cell, false))?.Year > 1;

        var first = FirstCell(column);
        return CellText.IsNumber(first)
            ? _layout.Holds(column, cell => CellText.IsBareInteger(cell) && Parses(cell)) && (first.Length > 6
                || !_layout.NameOf(column).StartsWith("time", StringComparison.OrdinalIgnoreCase))
            : Parses(first);
    }

    /// <summary>6:00, or under the name <c>time</c> also 0600, 060000 or 6.</summary>
    private bool IsClock(int column) => FirstCell(column).Contains(':')
        || (ColumnNames.IsTime(_layout.NameOf(column))
            && _layout.Holds(column, cell => TimeOfDay(ClockText(cell, DigitsOf(column))) is not null));

    private int DigitsOf(int column) => _layout.Sample.Max(row => row[column].Length);

    private static string ClockText(string cell, int digits) => !CellText.IsBareInteger(cell) ? cell
        : digits <= 2 ? $"{cell}:00"
        : string.Join(':', cell.PadLeft(digits <= 4 ? 4 : 6, '0').Chunk(2).Select(pair => new string(pair)));

    private static TimeSpan? TimeOfDay(string text) => text.Contains(':')
        ? DateText.Parse($"2000-01-01 {text}", dayFirst: false) - new DateTime(2000, 1, 1)
        : null;

    private Func<Row, Moment?> WithClock(Func<Row, DateTime?> day, int? clock)
    {
        var digits = clock is null ? 0 : DigitsOf(clock.Value);
        return row => (clock is { } at ? day(row)?.Date + TimeOfDay(ClockText(row[at], digits)) : day(row)) is { } date
            ? new Moment(null, date)
            : null;
    }

    private Func<Row, DateTime?> DateReader(int column, DateParts parts, bool? dayFirst)
    {
        var order = dayFirst ?? (DateText.IsAmbiguous(FirstCell(column)) ? OrderThatFits(column) : true);
        IsAmbiguous = order is null;
        return row => order is { } first && DateText.Parse(row[column], first) is { } date
            ? parts.Read(row, parts.Columns.Count > 0 ? date.Date : date)
            : null;
    }

    /// <summary>A day above 12, anywhere in the file, settles it.</summary>
    private bool? OrderThatFits(int column) => _layout.Source.Body()
        .Select(row => (Day: DateText.Parse(row[column], true), Month: DateText.Parse(row[column], false)))
        .Where(ways => ways.Day is null != ways.Month is null)
        .Select(ways => (bool?)(ways.Day is not null))
        .FirstOrDefault();

    private int? NumberColumn(IReadOnlyList<int> columns)
    {
        var numbers = columns.Where(column => CellText.IsNumber(FirstCell(column))).ToList();
        return columns.Count == 1 && numbers is [var only] ? only
            : Find(numbers, column => ColumnNames.IsTime(_layout.NameOf(column))) ?? Find(numbers, _layout.RisesEvenly);
    }

    /// <summary>R calls the years of a series <c>time</c>, so a step in months or years also shows them.</summary>
    private Func<Row, Moment?> NumberReader(int column, TimeStep? step)
    {
        var areYears = ColumnNames.IsYear(_layout.NameOf(column))
            || (step?.Unit == StepUnit.Months && _layout.Holds(column, TimeColumns.IsRecentYear));
        return row => NumberIn(row[column]) is not { } number ? null
            : areYears ? Moment.OfYear(number)
            : new Moment(number, null);
    }

    private static decimal? NumberIn(string cell) =>
        CellText.Number(cell) is not { } rough || Math.Abs(rough) > 1e27 ? null
        : decimal.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var exact) ? exact
        : (decimal)rough;
}
