using EnSweep.Experiments.Scoring;

namespace EnSweep.Reporting.Figures;

/// <summary>A point of a curve, or a tile of a heat map.</summary>
/// <param name="X">Null if the axis does not apply to the method. The curve is then a level line.</param>
/// <param name="Method">The method, which decides the marker.</param>
/// <param name="Result">The best candidate. Null leaves a gap in the curve.</param>
/// <param name="Value">That candidate's value of the chart's score. It means nothing in a gap.</param>
/// <param name="Error">The standard error of that value.</param>
public sealed record Point(object? X, string Method, CandidateResult? Result, double Value, double? Error)
{
    /// <summary>Whether it is the best tile of a heat map.</summary>
    public bool IsBest { get; init; }

    /// <summary>Where it lies along its curve, such as <c>m = 20</c>, if the horizontal axis does not say.</summary>
    public string? Along { get; init; }

    public static Point Of(object? x, string method, CandidateResult? score, Score y) => score?.Mean(y) is { } value
        ? new(x, method, score, value, score.Error(y))
        : new(x, method, null, 0, null);
}

/// <summary>One line of a chart or one row of a heat map, with its points in the order of the axis.</summary>
public sealed record Curve(string Label, IReadOnlyList<Point> Points)
{
    public string Method => Points[0].Method;
}

/// <summary>
/// What a figure shows, before anything is drawn. The name is that of its files, and the title is the user's. The
/// setting is what all curves share, such as <c>q = 0.01, m = 20</c>. The notes say what is left out or unfinished.
/// </summary>
public sealed record Chart(
    string Name,
    string? Title,
    string Setting,
    Parameter X,
    Score Y,
    IReadOnlyList<Curve> Curves,
    IReadOnlyList<string> Notes)
{
    /// <summary>A heat map's vertical axis. Its curves are then rows from the bottom up, with the same X.</summary>
    public Parameter? Rows { get; init; }

    /// <summary>The score by which the candidates were chosen.</summary>
    public Score TunedBy { get; init; } = Score.Rmse;

    /// <summary>The scale of <see cref="Y"/>. All panels of a figure have the same.</summary>
    public Scale Scale { get; init; } = ScoreAxis.For(Y, [Curves]);

    public IEnumerable<Point> Points => Curves.SelectMany(curve => curve.Points);

    /// <summary>The values along the horizontal axis, in order.</summary>
    public List<object> Xs => [.. Points.Select(point => point.X).OfType<object>().Distinct().Order(CellOrder.Of(X))];

    /// <summary>The marker that stands for a whole curve in the legend.</summary>
    internal Marker MarkerOf(Curve curve, CurveStyle style) =>
        X == Catalog.Method ? Marker.Circle : style.MarkerOf(curve.Method);
}
