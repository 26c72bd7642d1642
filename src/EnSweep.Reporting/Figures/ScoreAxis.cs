using EnSweep.Experiments.Sweeps;

namespace EnSweep.Reporting.Figures;

/// <summary>Chooses the span of a score that charts show.</summary>
internal static class ScoreAxis
{
    /// <summary>Beyond this ratio of scores the axis is logarithmic, so lost filters leave the rest room.</summary>
    public const double WideRange = 2.5;

    public const int MostLogTicks = 12;

    /// <summary>Errors this many times above all the best ones run off the top.</summary>
    private const double OffScale = 10;

    /// <summary>One axis for all the panels, each given by its curves.</summary>
    public static Scale For(Measure y, IEnumerable<IReadOnlyList<Curve>> panels)
    {
        var points = panels.SelectMany(curves => Shown(y, curves)).ToList();
        if (points.Count == 0)
            return new Scale(0, 1, []);

        var low = points.Min(point => Math.Max(point.Value - (point.Error ?? 0), point.Value / 2));
        var high = points.Max(point => point.Value + (point.Error ?? 0));
        return low > 0 && high > WideRange * low
            ? Scale.Log(low, high, MostLogTicks)
            : Scale.Linear(low, high, mostTicks: 10);
    }

    private static IEnumerable<Point> Shown(Measure y, IEnumerable<Curve> curves)
    {
        var points = curves.SelectMany(curve => curve.Points).Where(point => point.Score is not null).ToList();
        if (points.Count == 0 || !y.IsInStateUnits)
            return points;
        var ceiling = OffScale * points.GroupBy(point => point.X).Max(rivals => rivals.Min(point => point.Value));
        return points.Where(point => point.Value <= ceiling);
    }
}
