using EnSweep.Reporting.View;

namespace EnSweep.Reporting.Report;

/// <summary>The side-by-side table as plain HTML, for printing and for browsers without scripts.</summary>
internal static class PlainTable
{
    private const int MaxRows = 5000;

    public static Html Render(SideBySide table, int cellCount)
    {
        Html Row(SideBySide.Row row) => Html.Of($"""
            <tr>{row.Values.Select(value => Html.Of($"<td>{value ?? "-"}"))}{row.Cells.Select(Entry)}

            """);
        Html Entry(int? index) => Html.Of($"<td>{(index is { } found ? Describe(table.Cells[found]) : Html.Empty)}");

        var headings = table.Keys.Select(key => key.Name).Concat(table.Rivals.Select(rival => rival.Name));
        var cut = table.Rows.Count <= MaxRows && table.Cells.Count == cellCount ? Html.Empty : Html.Of($"""
            <p class="notice">These are the first {Math.Min(MaxRows, table.Rows.Count)} settings.
            <code>ensweep query</code> gives them all.</p>
            """);
        return Html.Of($"""
            {cut}<div class="scroll" tabindex="0"><table>
            <thead><tr>{headings.Select(heading => Html.Of($"<th>{heading}</th>"))}</tr></thead>
            <tbody>
            {table.Rows.Take(MaxRows).Select(Row)}</tbody>
            </table></div>
            """);
    }

    private static Html Describe(SweepCell cell)
    {
        var notes = cell.Notes().Select(note => Html.Of($" <mark>{note}</mark>"));
        if (cell.Best is not { } best)
            return Html.Of($"{notes}");
        var mean = CellTables.FormatScore(best.Mean(cell.Tune.By));
        var error = best.Error(cell.Tune.By) is { } known ? $" ± {CellTables.FormatScore(known)}" : "";
        return Html.Of($"{mean}{error}<small>{cell.Tune.Describe(best.Run)}</small>{notes}");
    }
}
