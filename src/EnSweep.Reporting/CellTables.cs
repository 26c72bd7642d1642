using System.Globalization;

namespace EnSweep.Reporting;

/// <summary>Tables with a row for each cell. They name a cell by those parameters alone that vary.</summary>
public sealed class CellTables
{
    private readonly IReadOnlyList<Parameter> _tuned;
    private readonly List<Parameter> _keys;
    private readonly List<SweepCell> _cells;

    public CellTables(SweepResults results)
    {
        // The method comes last, so that rivals on one problem stand together.
        _tuned = results.Sweep.Tune.Keys;
        _keys = [.. Variation.In(results.Cells).Except([Catalog.Method, .. _tuned]), Catalog.Method];
        _cells = [.. results.Cells.Order<SweepCell>(new CellOrder(_keys))];
    }

    /// <summary>The cells in the order of the rows.</summary>
    public IReadOnlyList<SweepCell> Cells => _cells;

    public TextTable Best() => Table(
        _cells,
        [.. _tuned.Select(ColumnOf), new("rmse", IsNumeric: true), new("rmse_se", IsNumeric: true), new("note")],
        cell =>
        [
            .. _tuned.Select(key => Entry(cell.Chosen(key))),
            FormatScore(cell.Best?.Rmse),
            FormatScore(cell.Best?.RmseSe),
            string.Join(", ", cell.Notes()),
        ]);

    public TextTable Table(
        Func<SweepCell, bool> include, IEnumerable<TextColumn> columns, Func<SweepCell, string[]> entries) =>
        Table(_cells.Where(include), columns, entries);

    public static string FormatScore(double? error) =>
        error?.ToString(error is 0 or (>= 1e-4 and < 1e4) ? "0.0000" : "0.0e0", CultureInfo.InvariantCulture) ?? "-";

    private static TextColumn ColumnOf(Parameter key) => new(key.Name, key.IsNumeric);

    private static string Entry(object? value) => value is null ? "-" : Domain.Format(value);

    private TextTable Table(
        IEnumerable<SweepCell> cells, IEnumerable<TextColumn> columns, Func<SweepCell, string[]> entries) => new(
        [.. _keys.Select(ColumnOf), .. columns],
        [.. cells.Select(cell => (string[])[.. _keys.Select(key => Entry(cell[key])), .. entries(cell)])]);
}
