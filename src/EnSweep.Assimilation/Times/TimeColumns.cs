using EnSweep.Input.Tables;

namespace EnSweep.Assimilation;

/// <summary>Finds the columns that tell the time, where the filter file does not name them.</summary>
internal static class TimeColumns
{
    /// <summary>Those that their names and values show to be times, so that none is taken for a variable.</summary>
    public static List<int> Evident(Layout layout, IReadOnlyList<int> columns)
    {
        bool IsDate(int column) => layout.Holds(column, CellText.IsDateOrTime);

        var whole = columns.Where(column => ColumnNames.IsTime(layout.NameOf(column)) || IsDate(column)).ToList();
        var parts = DateParts.Named(layout, columns, hasDate: false);
        if (!parts.MakeADate && whole.Count > 0)
            parts = DateParts.Named(layout, columns, hasDate: true);
        return [.. whole.Union(parts.Columns).Union(columns.Where(column => Counts(layout, column))).Order()];
    }

    /// <summary>Those that make the time. A decimal date beside a year and a month adds nothing.</summary>
    public static List<int> Among(Layout layout, IReadOnlyList<int> columns)
    {
        var evident = Evident(layout, columns);
        if (DateParts.Named(layout, evident, hasDate: false) is { MakeADate: true } parts)
            evident.RemoveAll(column => ColumnNames.IsYear(layout.NameOf(column)) && !parts.Columns.Contains(column));
        if (evident.Count > 0)
            return ColumnSorter.Meaningful(layout, evident);

        var leading = LeadingDate(layout, columns);
        return leading.Count > 0 ? leading : ColumnSorter.Meaningful(layout, [.. Likely(layout, columns)]);
    }

    /// <summary>Without a header, a year and a month in the first columns, and what may follow them.</summary>
    public static List<int> LeadingDate(Layout layout, IEnumerable<int> columns) =>
        layout.Names is null && layout.Holds(0, IsRecentYear)
        && DateParts.InOrder(layout, columns.TakeWhile((column, i) => column == i), hasDate: false)
            is { MakeADate: true } parts
            ? [.. parts.Columns]
            : [];

    /// <summary>Whether it is named as a time may be, and rises, though perhaps not evenly.</summary>
    public static bool MayBeUneven(Layout layout, int column) =>
        MayCount(layout.NameOf(column)) && layout.Sample.Count > 1 && Rises(layout, column);

    public static bool IsRecentYear(string cell) => CellText.Number(cell) is >= 1000 and < 3000;

    /// <summary>A capital T is a temperature.</summary>
    private static bool MayCount(string name) =>
        name != "T" && !ColumnNames.IsAnnotation(name) && (ColumnNames.MayBeLabel(name) || ColumnNames.IsYear(name));

    private static bool Counts(Layout layout, int column) => layout.NameOf(column) is var name && MayCount(name)
        && ((layout.Sample.Count > 2 && layout.RisesEvenly(column))
            || (ColumnNames.IsYear(name) && layout.Holds(column, IsRecentYear))
            || (name.ToLowerInvariant() is not ("t" or "second") && layout.Holds(column, CellText.IsBareInteger)));

    /// <summary>
    /// Dates such as 20240301 under any name; or else rows' names, a column named as a time may be, and a first column
    /// that rises.
    /// </summary>
    private static IEnumerable<int> Likely(Layout layout, IReadOnlyList<int> columns)
    {
        if (columns.Where(column => HoldsCompactDates(layout, column)).ToList() is [var date, ..])
            return [date];
        var first = layout.All.FirstOrDefault(column => !layout.IsUnnamed(column) && !layout.IsBlank(column));
        return columns.Where(column => !ColumnNames.IsAnnotation(layout.NameOf(column)) && (layout.IsLabel(column)
            || MayCount(layout.NameOf(column)) || (column == first && Rises(layout, column))));
    }

    /// <summary>A station's number may read as a date too, but it does not change.</summary>
    private static bool HoldsCompactDates(Layout layout, int column) =>
        layout.Sample.DistinctBy(row => row[column]).Count() > 1 && layout.Holds(column, cell =>
            cell.Length >= 8 && CellText.IsBareInteger(cell) && DateText.Parse(cell, dayFirst: false) is not null);

    private static bool Rises(Layout layout, int column) =>
        layout.Sample.Select(row => CellText.Number(row[column])).ToList() is var times
        && times[0] is not null && times.Zip(times.Skip(1)).All(pair => pair.First < pair.Second);
}
