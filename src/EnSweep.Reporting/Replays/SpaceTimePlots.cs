using EnSweep.Experiments.Replays;
using EnSweep.Reporting.Figures;
using ScottPlot.Colormaps;
using ScottPlot.TickGenerators;

namespace EnSweep.Reporting.Replays;

/// <summary>Draws the truth, the analysis and their difference in a replay's close-up.</summary>
internal sealed class SpaceTimePlots
{
    /// <summary>Variables are rescaled if their ranges differ by this factor, or some would show no pattern.</summary>
    private const double MaxRangeRatio = 30;

    private readonly ReplaySummary _replay;
    private readonly IReadOnlyList<Frame> _frames;
    private readonly (double Low, double Size)[] _units;
    private readonly bool _isRescaled;

    public SpaceTimePlots(ReplaySummary replay)
    {
        _replay = replay;
        _frames = replay.Recording.CloseUp;
        (double Low, double High)[] ranges = [.. _frames[0].Truth.Select((_, i) =>
            (_frames.Min(frame => frame.Truth[i]), _frames.Max(frame => frame.Truth[i])))];
        var whole = ranges.Max(range => range.High) - ranges.Min(range => range.Low);
        var sizes = ranges.Select(range => range.High - range.Low).Where(size => size > 0);
        _isRescaled = _frames.Count >= 20 && sizes.Any(size => MaxRangeRatio * size < whole);
        _units = [.. ranges.Select(range => !_isRescaled ? (0, 1)
            : (range.Low, range.High > range.Low ? range.High - range.Low : 1))];
    }

    public IEnumerable<ReplayPlot> All()
    {
        var truth = Grid((frame, i) => frame.Truth[i] - _units[i].Low);
        var analysis = Grid((frame, i) => EndOfWindow(frame).Analysis?[i] - _units[i].Low);
        var error = Grid((frame, i) => EndOfWindow(frame).Analysis?[i] - EndOfWindow(frame).Truth[i]);
        var (low, high) = (truth.Cast<double>().Min(), truth.Cast<double>().Max());
        high = high > low ? high : low + Math.Max(1, Math.Abs(low));

        // The largest 0.5% of the errors are left off the scale, or a blow-up would hide everything else.
        var errors = error.Cast<double>().Where(double.IsFinite).Select(Math.Abs).Order().ToList();
        var large = errors.Count == 0 ? 0 : errors[(int)(0.995 * errors.Count)];
        large = large > 0 ? Math.Min(large, high - low) : high - low;

        var stride = _replay.Recording.Stride;
        var shown = (stride > 1 ? $" One variable in {stride:N0} is shown." : "")
            + (_isRescaled ? " Each variable is scaled to its truth's range." : "");
        var held = _frames.Any(frame => frame.Analysis is null) ? " A window shows that of its end." : "";
        var colours = FigureColors.Map;
        yield return new("truth", $"What the filter had to find.{shown}", Draw("Truth", truth, colours, low, high));
        yield return new(
            "analysis", $"The mean, in the truth's colours.{held}", Draw("Analysis", analysis, colours, low, high));
        yield return new(
            "analysis-error", "Where an error began, and how it spread. The largest are off the scale.",
            Draw("Analysis − truth", error, new Balance(), -large, large));
    }

    private Frame EndOfWindow(Frame frame) => frame.Analysis is not null ? frame
        : _frames.FirstOrDefault(later => later.Scores.First > frame.Scores.First && later.Analysis is not null, frame);

    private double[,] Grid(Func<Frame, int, double?> value)
    {
        var grid = new double[_units.Length, _frames.Count];
        foreach (var (column, frame) in _frames.Index())
        {
            for (var i = 0; i < _units.Length; i++)
                grid[i, column] = value(frame, i) / _units[i].Size ?? double.NaN;
        }

        return grid;
    }

    private Picture Draw(string title, double[,] grid, IColormap colours, double low, double high)
    {
        using var plot = Picture.NewPlot(title, "Cycle", "Variable");
        var (first, last) = (_frames[0].Scores.First, _frames[^1].Scores.Last);
        var stride = _replay.Recording.Stride;
        var (bottom, top) = (1 - (stride / 2.0), 1 + (stride * (_units.Length - 0.5)));
        var map = plot.Add.Heatmap(grid);
        map.Colormap = colours;
        map.ManualRange = new ScottPlot.Range(low, high);
        map.FlipVertically = true;
        map.Rectangle = new CoordinateRect(first - 0.5, last + 0.5, bottom, top);
        plot.Add.ColorBar(map).Axis.TickLabelStyle.FontSize = Picture.TextSize - 1;
        plot.HideGrid();
        plot.Axes.SetLimitsY(bottom, top);
        plot.Axes.Left.TickGenerator = new NumericAutomatic { IntegerTicksOnly = true };
        ReplayPlots.SetCycles(plot, _replay, first, last, hasLegend: false);
        return Picture.Of(plot, ReplayPlots.Width, ReplayPlots.Height);
    }
}
