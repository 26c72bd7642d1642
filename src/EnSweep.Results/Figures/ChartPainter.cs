using EnSweep.Experiments.Parameters;
using EnSweep.Results.Cells;
using ScottPlot;

namespace EnSweep.Results.Figures;

/// <summary>Draws a chart.</summary>
internal sealed class ChartPainter
{
    private const int DataWidth = 440;
    private const int DataHeight = 350;
    private const int AxisRoom = 75;
    private const int LabelWidth = 260;

    /// <summary>Beyond this ratio of errors the axis is logarithmic, so lost filters leave the rest room.</summary>
    private const double WideRange = 2.5;

    /// <summary>Errors this many times above all the best ones run off the top.</summary>
    private const double OffScale = 10;

    private readonly Chart _chart;
    private readonly HorizontalAxis _x;
    private readonly Scale _y;
    private readonly Plot _plot;
    private readonly int _titleLines;

    private ChartPainter(Chart chart)
    {
        _chart = chart;
        _x = HorizontalAxis.For(chart, DataWidth);
        _y = VerticalScale(chart);
        var title = TitleText();
        _titleLines = title.Count('\n') + 1;
        _plot = Picture.NewPlot(title, HorizontalAxis.TitleOf(chart.X), "Mean analysis RMSE");
    }

    public static Picture Paint(Chart chart)
    {
        var painter = new ChartPainter(chart);
        using var plot = painter._plot;
        foreach (var (curve, style) in chart.Curves.Zip(CurveStyle.For(chart)))
            painter.Draw(curve, style);
        return painter.Finish();
    }

    private static Scale VerticalScale(Chart chart)
    {
        var points = chart.Points.Where(point => point.Score is not null).ToList();
        if (points.Count == 0)
            return new Scale(0, 1, []);

        var ceiling = OffScale * points.GroupBy(point => point.X).Max(rivals => rivals.Min(point => point.Score!.Rmse));
        var scores = points.Select(point => point.Score!).Where(score => score.Rmse <= ceiling).ToList();
        var low = scores.Min(score => Math.Max(score.Rmse - (score.RmseSe ?? 0), score.Rmse / 2));
        var high = scores.Max(score => score.Rmse + (score.RmseSe ?? 0));
        return low > 0 && high > WideRange * low
            ? Scale.Log(low, high, mostTicks: 12)
            : Scale.Linear(low, high, mostTicks: 10);
    }

    private string TitleText()
    {
        var hidden = _chart.Points.Count(point => point.Score is { } score && _y.PositionOf(score.Rmse) > _y.High);
        List<string> notes = [.. _chart.Notes];
        if (hidden > 0)
            notes.Add(hidden == 1 ? "1 point above the top" : $"{hidden} points above the top");
        if (_chart.Curves.Count > 0 && _chart.Points.All(point => point.Score is null))
            notes.Add("no run completed");

        string?[] parts = [_chart.Title, _chart.Setting, notes.Count > 0 ? $"({string.Join("; ", notes)})" : null];
        return string.Join('\n', parts
            .Where(part => !string.IsNullOrWhiteSpace(part))
            .Select(part => FigureFont.Wrap(part!, Picture.TextSize + 1, DataWidth, maxLines: 3)));
    }

    private void Draw(Curve curve, CurveStyle style)
    {
        var marker = _chart.X == Catalog.Method
            ? Marker.Style(Marker.Circle, style.Line.Color, isHollow: false)
            : style.MarkerOf(curve.Method, isHollow: false);
        if (curve.Points is [{ X: null, Score: var level }])
        {
            if (level is not null)
                DrawLevel(level, style.Line, style.MarkerOf(curve.Method, level.NeededRestart));
            AddToLegend(curve.Label, style.Line, marker);
            return;
        }

        var points = curve.Points.Where(point => point.X is not null).ToList();
        var isJoined = !_x.HasWords || (_chart.Curves.Count > 1 && !_x.HasUprightLabels);
        if (isJoined)
            DrawLine(points, style);
        foreach (var point in points.Where(point => point.Score is not null))
            DrawPoint(point, style, scale: points.Count > 40 ? 0.4f : 1);
        AddToLegend(curve.Label, isJoined ? style.Line : LineStyle.None, marker);
    }

    /// <summary>Its markers stand on the frame, where nobody takes them for results at a value of the axis.</summary>
    private void DrawLevel(Score score, LineStyle line, MarkerStyle marker)
    {
        var height = _y.PositionOf(score.Rmse);
        _plot.Add.HorizontalLine(height).LineStyle = line;
        var inset = (_x.Scale.High - _x.Scale.Low) * marker.Size / 2 / DataWidth;
        foreach (var end in (double[])[_x.Scale.Low + inset, _x.Scale.High - inset])
            DrawMarker(new(end, height), marker, score, scale: 1);
    }

    private void DrawLine(List<Point> points, CurveStyle style)
    {
        List<List<Coordinates>> stretches = [[]];
        foreach (var point in points)
        {
            if (point.Score is not null)
                stretches[^1].Add(PlaceOf(point));
            if (point.Score is null || !_x.LeadsOn(point.X!))
                stretches.Add([]);
        }

        foreach (var stretch in stretches.Where(stretch => stretch.Count > 1))
            _plot.Add.ScatterLine(stretch).LineStyle = style.Line;
    }

    private void DrawPoint(Point point, CurveStyle style, float scale)
    {
        var (score, place) = (point.Score!, PlaceOf(point));
        if (score.RmseSe is { } error)
        {
            var above = _y.PositionOf(score.Rmse + error) - place.Y;
            var below = place.Y - _y.PositionOf(score.Rmse - error);
            _plot.Add.Plottable(new ScottPlot.Plottables.ErrorBar([place.X], [place.Y], null, null, [above], [below])
            {
                Color = style.ColorOf(point.Method),
                CapSize = 2.5f * scale,
            });
        }

        DrawMarker(place, style.MarkerOf(point.Method, score.NeededRestart, scale), score, scale);
    }

    private void DrawMarker(Coordinates place, MarkerStyle marker, Score score, float scale)
    {
        if (score.HasLostTheTruth)
            _plot.Add.Marker(place).MarkerStyle = Marker.Ring(scale);
        _plot.Add.Marker(place).MarkerStyle = marker;
    }

    private Coordinates PlaceOf(Point point) => new(_x.PositionOf(point.X!), _y.PositionOf(point.Score!.Rmse));

    private void AddToLegend(string label, LineStyle line, MarkerStyle marker)
    {
        if (label.Length == 0)
            return;
        var text = FigureFont.Wrap(label, Picture.TextSize - 1, LabelWidth, maxLines: 3);
        _plot.Legend.ManualItems.Add(new LegendItem { LabelText = text, LineStyle = line, MarkerStyle = marker });
    }

    private Picture Finish()
    {
        if (_chart.Points.Any(point => point.Score is { NeededRestart: true }))
            AddToLegend("hollow: restarted", LineStyle.None, Marker.Style(Marker.Circle, Colors.DimGray, true));
        if (_chart.Points.Any(point => point.Score is { HasLostTheTruth: true }))
            AddToLegend("ringed: lost the truth", LineStyle.None, Marker.Ring(scale: 1));
        _x.Scale.ApplyTo(_plot.Axes.Bottom);
        _y.ApplyTo(_plot.Axes.Left);
        var labelRoom = _x.HasUprightLabels ? (int)HorizontalAxis.UprightRoom : 0;
        if (_x.HasUprightLabels)
        {
            var labels = _plot.Axes.Bottom.TickLabelStyle;
            (labels.Rotation, labels.Alignment) = (-90, Alignment.MiddleRight);
            _plot.Axes.Bottom.MinimumSize = labelRoom + 40;
        }

        // The picture grows with its legend and title, so that the data always have the same room.
        using var paint = ScottPlot.Paint.NewDisposablePaint();
        var legend = _plot.Legend.ManualItems.Count > 0
            ? _plot.Legend.GetLayout(PixelSize.Infinity, paint).LegendRect
            : default;
        return Picture.Of(
            _plot,
            AxisRoom + DataWidth + (int)legend.Width + 20,
            AxisRoom + Math.Max(DataHeight + labelRoom, (int)legend.Height + 20) + (_titleLines * 18));
    }
}
