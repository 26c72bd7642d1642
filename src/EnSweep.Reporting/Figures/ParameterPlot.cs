using EnSweep.Experiments.Replays;
using static EnSweep.Reporting.Figures.FigureColors;

namespace EnSweep.Reporting.Figures;

/// <summary>Draws how the estimate of a parameter converges, for a replay and for <c>assimilate</c>.</summary>
public static class ParameterPlot
{
    /// <summary>The name of a parameter's picture, without the extension.</summary>
    public static string StemOf(string parameter) => $"estimate-{parameter}";

    /// <param name="track">With at least one estimate.</param>
    /// <param name="hasLogCycles">Whether to stretch the first cycles, in which a long run has long converged.</param>
    /// <param name="width">Of the picture.</param>
    /// <param name="height">Of the picture.</param>
    public static Picture Of(ParameterTrack track, bool hasLogCycles, int width, int height)
    {
        var estimates = track.Estimates;
        var cycles = hasLogCycles
            ? Scale.Log(estimates[0].Cycle, estimates[^1].Cycle, maxTicks: 7)
            : Scale.Linear(estimates[0].Cycle, estimates[^1].Cycle, maxTicks: 7, isWhole: true);
        var name = FigureFont.Wrap(track.Name, Picture.TextSize + 1, height - 100, maxLines: 1);
        using var plot = Picture.NewPlot($"The estimate of {name}", cycles.Titled("Cycle"), name);

        var bounds = estimates
            .Select(at => (cycles.PositionOf(at.Cycle), Top: at.Mean + 2 * at.Spread, Bottom: at.Mean - 2 * at.Spread))
            .ToList();
        var band = plot.Add.FillY(bounds);
        band.FillColor = Blue.WithAlpha(0.2);
        band.LegendText = "± 2 spreads";
        band.LineWidth = 0;
        band.MarkerSize = 0;

        var means = estimates.Select(at => new Coordinates(cycles.PositionOf(at.Cycle), at.Mean)).ToList();
        var curve = plot.Add.Scatter(means, Blue);
        curve.LineWidth = CurveStyle.LineWidth;
        curve.LegendText = "estimate";
        curve.MarkerSize = means.Count == 1 ? 7 : 0;

        List<double> shown = [.. bounds.Select(at => at.Top), .. bounds.Select(at => at.Bottom)];
        if (track.Truth is { } truth)
        {
            plot.Add.HorizontalLine(truth, 1.5f, Vermilion).LegendText = "truth";
            shown.Add(truth);
        }

        cycles.ApplyTo(plot.Axes.Bottom);
        Scale.Linear(shown.Min(), shown.Max(), maxTicks: 7).ApplyTo(plot.Axes.Left);
        return Picture.Of(plot, width, height);
    }
}
