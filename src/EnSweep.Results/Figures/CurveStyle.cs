using EnSweep.Experiments.Parameters;
using EnSweep.Filters;
using ScottPlot;

namespace EnSweep.Results.Figures;

/// <summary>How a curve looks. A method has one marker in every figure, and one colour beside its rivals.</summary>
internal sealed record CurveStyle(Color Color, LinePattern Pattern)
{
    private const float LineWidth = 1.5f;

    // The colours are Okabe and Ito's, which stay apart for colour-blind readers. A square shows behind a circle.
    private static readonly Dictionary<string, Look> Looks = new()
    {
        [Enkf.Rand.Name] = new("#E69F00", MarkerShape.FilledTriangleUp, 8),
        [Enkf.Det.Name] = new("#D55E00", MarkerShape.FilledTriangleDown, 8),
        [Ienkf.Rand.Name] = new("#56B4E9", MarkerShape.FilledDiamond, 8),
        [Ienkf.Det.Name] = new("#0072B2", MarkerShape.FilledSquare, 7),
        [IenkfQ.Kind.Name] = new("#000000", MarkerShape.FilledCircle, 6.5f),
        [LocalIenkfQ.Kind.Name] = new("#009E73", Marker.Star, 10),
    };

    public static IReadOnlyList<LinePattern> Patterns { get; } =
    [
        LinePattern.Solid, new([6, 4], 0, "dash"), new([1.5f, 3], 0, "dot"), new([8, 3, 1.5f, 3], 0, "dash-dot"),
        new([14, 4], 0, "long dash"), new([8, 3, 1.5f, 3, 1.5f, 3], 0, "dash-dot-dot"),
    ];

    public LineStyle Line => new() { Color = Color, Pattern = Pattern, Width = LineWidth };

    public static string NameOf(string method) => Methods.Find(method)?.Label ?? method;

    /// <summary>A style for each curve. Many curves without a rival method run through a colour map instead.</summary>
    public static List<CurveStyle> For(Chart chart)
    {
        var curves = chart.Curves;
        var hasRivals = chart.X != Catalog.Method && curves.DistinctBy(curve => curve.Method).Count() > 1;
        if (!hasRivals && curves.Count > 1 && (curves.Count > 2 || chart.X == Catalog.Method))
        {
            var map = new ScottPlot.Colormaps.Viridis();
            var step = 0.8 / (curves.Count - 1); // The map ends in a yellow too pale for white paper.
            return [.. curves.Select((_, i) => new CurveStyle(map.GetColor(i * step), Patterns[i % 3]))];
        }

        return
        [
            .. curves.Select((curve, i) => new CurveStyle(
                Color.FromHex(Looks[chart.X == Catalog.Method ? IenkfQ.Kind.Name : curve.Method].Color),
                Patterns[curves.Take(i).Count(earlier => earlier.Method == curve.Method)])),
        ];
    }

    public MarkerStyle MarkerOf(string method, bool isHollow, float scale = 1) => new()
    {
        Shape = Looks[method].Shape,
        Size = scale * Looks[method].Size,
        CustomRenderer = new Marker(),
        FillColor = isHollow ? Colors.White : Color,
        OutlineColor = Color,
        OutlineWidth = 1.2f,
    };

    private sealed record Look(string Color, MarkerShape Shape, float Size);
}
