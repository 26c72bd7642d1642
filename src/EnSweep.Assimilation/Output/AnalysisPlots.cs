using EnSweep.Experiments.Replays;
using EnSweep.Reporting.Figures;
using ScottPlot;
using ScottPlot.TickGenerators;
using static EnSweep.Reporting.Figures.FigureColors;

namespace EnSweep.Assimilation;

/// <summary>
/// Draws one variable over the last cycles, and the innovations, q and any estimated parameters over all. It keeps only
/// what it draws.
/// </summary>
/// <param name="filter">Names the filter in the titles.</param>
/// <param name="variable">The variable to draw, counted from 0.</param>
/// <param name="name">That variable's name.</param>
/// <param name="cycles">The number of cycles to come.</param>
/// <param name="parameters">The names of the estimated parameters, which follow the variables.</param>
internal sealed class AnalysisPlots(
    string filter, int variable, string name, long cycles, params IReadOnlyList<string> parameters)
{
    private const int ShownCycles = 120;
    private const int MaxBins = 200;
    private const int Width = 860;
    private const int Height = 400;

    private readonly long _cyclesInBin = ((cycles - 1) / MaxBins) + 1;
    private readonly Queue<Point> _recent = [];
    private readonly List<(long FirstCycle, InnovationSums Sums)> _bins = [];
    private readonly List<Coordinates> _q = [];
    private readonly List<ParameterEstimate>[] _parameters = [.. parameters.Select(_ => new List<ParameterEstimate>())];
    private long _seen;

    public IEnumerable<ParameterTrack> Parameters =>
        parameters.Zip(_parameters, (parameter, estimates) => new ParameterTrack(parameter, Truth: null, estimates));

    public void Add(CycleEstimate estimate)
    {
        if (_recent.Count == ShownCycles)
            _recent.Dequeue();
        _recent.Enqueue(new Point(estimate, variable));

        var isKept = _seen % _cyclesInBin == 0 || _seen == cycles - 1;
        if (estimate.Q is { } q && isKept)
            _q.Add(new Coordinates(estimate.Cycle, q));
        for (var i = 0; i < parameters.Count && isKept; i++)
        {
            var row = ^(parameters.Count - i);
            _parameters[i].Add(new ParameterEstimate(estimate.Cycle, estimate.Analysis[row], estimate.Spread[row]));
        }

        if (_seen++ % _cyclesInBin == 0)
            _bins.Add((estimate.Cycle, default));
        _bins[^1] = (_bins[^1].FirstCycle, _bins[^1].Sums + estimate.Innovations);
    }

    public Picture Estimates()
    {
        var (first, last) = (_recent.First().Time, _recent.Last().Time);
        var axis = first is null || last is null ? "Cycle" : $"Cycle (time {first} to {last})";
        using var plot = Picture.NewPlot(
            _seen > ShownCycles ? $"{filter}: the last {ShownCycles} cycles" : filter,
            FigureFont.Wrap(axis, Picture.TextSize + 1, Width - 250, maxLines: 1),
            FigureFont.Wrap(name, Picture.TextSize + 1, Height - 100, maxLines: 1));

        var band = plot.Add.FillY([.. _recent.Select(at => (at.Cycle, at.Analysis + at.Band, at.Analysis - at.Band))]);
        (band.FillColor, band.LegendText) = (Blue.WithAlpha(0.2), "± 2 spreads");
        (band.LineWidth, band.MarkerSize) = (0, 0);
        AddCurve(plot, "forecast", Vermilion, _recent.Select(at => new Coordinates(at.Cycle, at.Forecast)));
        AddCurve(plot, "analysis", Blue, _recent.Select(at => new Coordinates(at.Cycle, at.Analysis)));

        var dots = _recent.Select(at => new Coordinates(at.Cycle, at.Observation)).Where(dot => dot.AreReal).ToList();
        if (dots.Count > 0)
        {
            var observations = plot.Add.ScatterPoints(dots, Colors.Black);
            (observations.MarkerSize, observations.LegendText) = (4, "observation");
        }

        return Finish(plot);
    }

    /// <param name="areRelative">Whether the innovations are in units of the observations' errors.</param>
    public Picture Innovations(bool areRelative)
    {
        var what = areRelative ? "RMS innovation / √R" : "RMS innovation";
        var axis = _cyclesInBin > 1 ? $"{what} over {_cyclesInBin:N0} cycles" : what;
        using var plot = Picture.NewPlot($"{filter}: the curves agree if Q and R are right", "Cycle", axis);
        var bins = _bins.Where(bin => double.IsFinite(bin.Sums.Rms + bin.Sums.ExpectedRms)).ToList();
        AddCurve(plot, "actual", Colors.Black, bins.Select(bin => new Coordinates(bin.FirstCycle, bin.Sums.Rms)));
        AddCurve(
            plot, "expected", Vermilion, bins.Select(bin => new Coordinates(bin.FirstCycle, bin.Sums.ExpectedRms)));
        var highest = bins.Select(bin => Math.Max(bin.Sums.Rms, bin.Sums.ExpectedRms)).DefaultIfEmpty(1).Max();
        plot.Axes.AutoScale();
        plot.Axes.SetLimitsY(0, 1.1 * highest);
        return Finish(plot);
    }

    /// <summary>Returns null if the filter does not estimate q.</summary>
    public Picture? EstimateOfQ()
    {
        if (_q.Count == 0)
            return null;
        using var plot = Picture.NewPlot($"{filter}: the estimate of q", "Cycle", "q (log scale)");
        var scale = Scale.Log(_q.Min(at => at.Y), _q.Max(at => at.Y), maxTicks: 10);
        AddCurve(plot, "estimate", Blue, _q.Select(at => new Coordinates(at.X, scale.PositionOf(at.Y))));
        plot.Axes.AutoScale();
        scale.ApplyTo(plot.Axes.Left);
        return Finish(plot);
    }

    public IEnumerable<(string Stem, Picture Picture)> EstimatesOfParameters() => Parameters.Select(track =>
        (ParameterPlot.StemOf(track.Name), ParameterPlot.Of(track, hasLogCycles: false, Width, Height)));

    private static void AddCurve(Plot plot, string label, Color color, IEnumerable<Coordinates> points)
    {
        var all = points.ToList();
        var curve = plot.Add.Scatter(all, color);
        (curve.LineWidth, curve.LegendText) = (1.5f, label);
        curve.MarkerSize = all.Count == 1 ? 7 : 0;
    }

    private static Picture Finish(Plot plot)
    {
        plot.Axes.Bottom.TickGenerator = new NumericAutomatic { IntegerTicksOnly = true, TargetTickCount = 7 };
        return Picture.Of(plot, Width, Height);
    }

    private sealed class Point(CycleEstimate estimate, int variable)
    {
        public double Cycle { get; } = estimate.Cycle;

        public string? Time { get; } = estimate.Row.Text?.Replace("T00:00:00", "");

        public double Observation { get; } = estimate.Observation[variable];

        public double Forecast { get; } = estimate.Forecast[variable];

        public double Analysis { get; } = estimate.Analysis[variable];

        public double Band { get; } = 2 * estimate.Spread[variable];
    }
}
