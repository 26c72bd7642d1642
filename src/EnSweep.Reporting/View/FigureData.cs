using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Tuning;
using EnSweep.Reporting.Figures;
using EnSweep.Storage.Cells;

namespace EnSweep.Reporting.View;

/// <summary>One of the sweep's figures, for the view to draw again. It has either curves or tiles.</summary>
internal sealed class FigureData(Chart chart, Tune tune)
{
    public string Name => chart.Title ?? chart.Name;

    public string Setting => chart.Setting;

    public IEnumerable<string> Notes => chart.Notes;

    public string Score => chart.Y.Title;

    /// <summary>Of the score. Sibling panels have the same.</summary>
    public IEnumerable<double> Span => ((double[])[chart.Scale.Low, chart.Scale.High])
        .Select(end => chart.Scale.IsLog ? Math.Pow(10, end) : Math.Max(0, end));

    public AxisData X => AxisData.Of(
        chart.X, chart.Points.OrderBy(point => point.X, CellOrder.Of(chart.X)!).Select(point => LabelOf(point.X)));

    public AxisData? Y => chart.Rows is { } rows ? AxisData.Of(rows, chart.Curves.Select(row => row.Label)) : null;

    public IEnumerable<CurveData>? Curves => chart.Rows is not null ? null : chart.Curves.Select(curve => new CurveData(
        curve.Label, chart.X == Catalog.Method ? null : curve.Method, curve.Points.Select(point => DataOf(point))));

    public IEnumerable<PointData>? Tiles =>
        chart.Rows is null ? null : chart.Curves.SelectMany(row => row.Points, (row, tile) => DataOf(tile, row.Label));

    /// <summary>Null for a level line.</summary>
    private string? LabelOf(object? x) => x is null && chart.Rows is null ? null : HorizontalAxis.LabelOf(chart.X, x);

    private PointData DataOf(Point point, string? row = null) => point.Score is { } score
        ? new(LabelOf(point.X), row, ViewData.Short(point.Value), ViewData.Short(point.Error))
        {
            Target = tune.CellIdOf(score.Run),
            Note = tune.Describe(score.Run),
            IsLost = score.HasLostTheTruth,
            IsRestarted = score.NeededRestart,
            IsBest = point.IsBest,
        }
        : new(LabelOf(point.X), row, null, null);

    /// <summary>It has no method if the methods lie along the axis.</summary>
    public sealed record CurveData(string Label, string? Method, IEnumerable<PointData> Points);

    public sealed record PointData(string? X, string? Y, double? Value, double? Error)
    {
        /// <summary>The cell that a click opens.</summary>
        public string? Target { get; init; }

        public string? Note { get; init; }

        public bool IsLost { get; init; }

        public bool IsRestarted { get; init; }

        public bool IsBest { get; init; }
    }
}
