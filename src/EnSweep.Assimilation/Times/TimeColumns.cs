namespace EnSweep.Assimilation;

/// <summary>The columns that tell the time, and the part of it that each gives.</summary>
/// <param name="Columns">In the order in which they are joined.</param>
/// <param name="Parts">Empty if the columns are not understood. They then only label the rows.</param>
internal sealed record TimeColumns(IReadOnlyList<int> Columns, IReadOnlyDictionary<int, TimePart> Parts)
{
    /// <summary>Interprets the columns under <c>time</c>. Either all of them are understood, or none.</summary>
    public static TimeColumns Given(TableLayout layout, List<int> columns)
    {
        var parts = ((bool[])[false, true])
            .Select(byPosition => new TimeParts(layout, columns, byPosition, areGiven: true))
            .FirstOrDefault(parts => parts.MakeATime && parts.ByColumn.Count == columns.Count);
        return parts is not null ? new(columns, parts.ByColumn)
            : columns is [var only] && HoldsNumbers(layout, only) ? OfNumber(layout, only)
            : OfLabels(columns);
    }

    /// <summary>Looks for a date, then for a number that counts the time, then for a time without a year.</summary>
    /// <param name="layout">The table.</param>
    /// <param name="free">The columns that observe nothing.</param>
    /// <param name="rowLabels">The columns to fall back on.</param>
    public static TimeColumns Guess(TableLayout layout, List<int> free, List<int> rowLabels)
    {
        var parts = LeadingDate(layout, free) ?? new TimeParts(layout, free);
        var found = new TimeColumns([.. parts.ByColumn.Keys.Order()], parts.ByColumn);
        if (parts.HasYear)
            return found;

        var evident = Evident(layout, free);
        var labels = ColumnSorter.InformativeLabels(layout, evident.Count > 0 ? evident : [.. Likely(layout, free)]);
        labels = labels.Count > 0 ? labels : rowLabels;
        bool IsTime(int column) => ColumnNames.IsTime(layout.NameOf(column));
        if (labels.Except(found.Columns).Any(column => IsTime(column) && !HoldsNumbers(layout, column)))
            return OfLabels(labels);

        var numbers = labels.Where(column => HoldsNumbers(layout, column))
            .Where(column => labels.Count == 1 || IsTime(column) || layout.RisesEvenly(column))
            .OrderBy(column => !IsTime(column))
            .ToList();
        bool IsCounter(int column) => Rises(layout, column) && (IsTime(column) || !found.Parts.ContainsKey(column));
        return parts.MakeATime && !numbers.Take(1).Any(IsCounter) ? found
            : numbers is [var number, ..] ? OfNumber(layout, number)
            : OfLabels(labels);
    }

    /// <summary>Finds the columns that are evidently times, so that none is taken for a variable.</summary>
    public static List<int> Evident(TableLayout layout, IReadOnlyList<int> columns)
    {
        var parts = new TimeParts(layout, columns);
        bool IsPart(int column) => parts.ByColumn.ContainsKey(column)
            || TimePart.MeantBy(layout.NameOf(column))?.IsNamedIn(layout, column) == true;
        return
        [
            .. columns.Where(column => ColumnNames.IsTime(layout.NameOf(column)) || Counts(layout, column)
                || layout.Holds(column, CellText.IsDateOrTime) || (parts.HasYear && IsPart(column))),
        ];
    }

    /// <summary>Finds a year, a month and so on in the first columns of a file without a header.</summary>
    public static TimeParts? LeadingDate(TableLayout layout, IEnumerable<int> columns) =>
        layout.Names is null && layout.Holds(0, IsRecentYear)
        && new TimeParts(layout, [.. columns.TakeWhile((column, i) => column == i)], byPosition: true)
            is { HasYear: true } parts
            ? parts
            : null;

    /// <summary>Whether a column has a name that a time may have, and rises, though perhaps not evenly.</summary>
    public static bool IsUnevenCounter(TableLayout layout, int column) =>
        MayCount(layout.NameOf(column)) && layout.Sample.Count > 1 && Rises(layout, column);

    public static bool IsRecentYear(string cell) => CellText.Number(cell) is >= 1000 and < 3000;

    public static bool Rises(TableLayout layout, int column) =>
        layout.Sample.Select(row => CellText.Number(row[column])).ToList() is var times
        && times[0] is not null && times.Zip(times.Skip(1)).All(pair => pair.First < pair.Second);

    public static TimeColumns OfLabels(IReadOnlyList<int> columns) => new(columns, new Dictionary<int, TimePart>());

    /// <summary>Whole years, days or hours keep their unit, since a finer part may stand beside them.</summary>
    private static TimeColumns OfNumber(TableLayout layout, int column)
    {
        var name = layout.NameOf(column);
        var isYear = ColumnNames.IsYear(name);
        var named = isYear ? TimePart.Year : TimePart.MeantBy(name);
        var unit = named is not null && layout.Holds(column, CellText.IsBareInteger) ? named.Unit : Resolution.Second;
        var part = (isYear ? TimePart.Year : TimePart.Number) with { Unit = unit };
        return new([column], new Dictionary<int, TimePart> { [column] = part });
    }

    private static bool HoldsNumbers(TableLayout layout, int column) => CellText.IsNumber(layout.FirstValue(column));

    /// <summary>A capital T is a temperature.</summary>
    private static bool MayCount(string name) =>
        name != "T" && !ColumnNames.IsAnnotation(name) && (ColumnNames.MayBeLabel(name) || ColumnNames.IsYear(name));

    private static bool Counts(TableLayout layout, int column) => layout.NameOf(column) is var name && MayCount(name)
        && ((layout.Sample.Count > 2 && layout.RisesEvenly(column))
            || (ColumnNames.IsYear(name) && layout.Holds(column, IsRecentYear))
            || (name.ToLowerInvariant() is not ("t" or "second") && layout.Holds(column, CellText.IsBareInteger)));

    /// <summary>The rows' names, columns with a name that a time may have, and a first column that rises.</summary>
    private static IEnumerable<int> Likely(TableLayout layout, IReadOnlyList<int> columns)
    {
        var first = layout.All.FirstOrDefault(column => !layout.IsUnnamed(column) && !layout.IsBlank(column));
        return columns.Where(column => !ColumnNames.IsAnnotation(layout.NameOf(column)) && (layout.IsLabel(column)
            || MayCount(layout.NameOf(column)) || (column == first && Rises(layout, column))));
    }
}
