using EnSweep.Experiments.Parameters;
using EnSweep.Results.Cells;

namespace EnSweep.Results.Figures;

/// <summary>A place on a curve.</summary>
/// <param name="X">Null where the axis does not apply to the method: the curve is then a level line.</param>
/// <param name="Method">Chooses the marker.</param>
/// <param name="Score">Null where nothing completed, which leaves a gap.</param>
internal sealed record Point(object? X, string Method, Score? Score);

/// <summary>One line of a chart, its points in the order of the axis.</summary>
internal sealed record Curve(string Label, IReadOnlyList<Point> Points)
{
    public string Method => Points[0].Method;
}

/// <summary>What a figure shows, before anything is drawn.</summary>
/// <param name="Name">Of its files.</param>
/// <param name="Title">The user's text, if any.</param>
/// <param name="Setting">What all its curves share, such as <c>q = 0.01, m = 20</c>.</param>
/// <param name="X">The horizontal axis.</param>
/// <param name="Curves">No more than can be told apart.</param>
/// <param name="Notes">What it leaves out or does not know yet.</param>
internal sealed record Chart(
    string Name, string? Title, string Setting, Parameter X, IReadOnlyList<Curve> Curves, IReadOnlyList<string> Notes)
{
    public IEnumerable<Point> Points => Curves.SelectMany(curve => curve.Points);
}
