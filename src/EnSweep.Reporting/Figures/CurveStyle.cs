using EnSweep.Experiments.Parameters;
using EnSweep.Filters;
using ScottPlot;

namespace EnSweep.Reporting.Figures;

/// <summary>
/// How a curve looks. A family of methods shares a colour, and its members take the markers in their order. So a
/// built-in method has one marker in every figure, and one colour beside its rivals.
/// </summary>
/// <param name="Color">Null where each point has the colour of its own method.</param>
/// <param name="Pattern">Of the line.</param>
/// <param name="OwnMethods">The users' methods in the figure, in order.</param>
internal sealed record CurveStyle(Color? Color, LinePattern Pattern, IReadOnlyList<string> OwnMethods)
{
    private const float LineWidth = 1.5f;

    // The colours are Okabe and Ito's, which stay apart for colour-blind readers. Families start at different markers,
    // so that their first members differ in black and white too.
    private static readonly Dictionary<Family, (string Color, int FirstMarker)> Families = new()
    {
        [Family.Ensemble] = ("#E69F00", 0),
        [Family.Iterative] = ("#0072B2", 2),
        [Family.IterativeQ] = ("#000000", 4),
        [Family.Local] = ("#009E73", 5),
        [Family.Particle] = ("#CC79A7", 2),
        [Family.Baseline] = ("#999999", 0),
        [Family.Own] = ("#D55E00", 7),
    };

    public static IReadOnlyList<LinePattern> Patterns { get; } =
    [
        LinePattern.Solid, new([6, 4], 0, "dash"), new([1.5f, 3], 0, "dot"), new([8, 3, 1.5f, 3], 0, "dash-dot"),
        new([14, 4], 0, "long dash"), new([8, 3, 1.5f, 3, 1.5f, 3], 0, "dash-dot-dot"),
    ];

    public LineStyle Line => new() { Color = Color ?? Colors.Black, Pattern = Pattern, Width = LineWidth };

    public static string NameOf(string method) => Methods.Find(method)?.Label ?? method;

    /// <summary>The style in which each of these methods has its own colour and marker.</summary>
    public static CurveStyle Among(IEnumerable<string> methods) => new(
        Color: null,
        LinePattern.Solid,
        [.. methods.Where(name => FamilyOf(name) == Family.Own).Order(StringComparer.Ordinal)]);

    /// <summary>A style for each curve. Many curves without a rival method run through a colour map instead.</summary>
    public static List<CurveStyle> For(Chart chart)
    {
        var curves = chart.Curves;
        var methods = chart.Points.Select(point => point.Method).Distinct().ToList();
        var own = Among(methods).OwnMethods;
        if (chart.X == Catalog.Method ? curves.Count > 1 : methods.Count == 1 && curves.Count > 2)
        {
            var map = new ScottPlot.Colormaps.Viridis();
            var step = 0.8 / (curves.Count - 1); // The map ends in a yellow too pale for white paper.
            return [.. curves.Select((_, i) => new CurveStyle(map.GetColor(i * step), Patterns[i % 3], own))];
        }

        // Patterns tell a method's curves apart. Where each has one, they are free to tell relatives apart.
        Func<Curve, object> kin =
            curves.Count > methods.Count ? curve => curve.Method : curve => FamilyOf(curve.Method);
        return
        [
            .. curves.Select((curve, i) => new CurveStyle(
                chart.X == Catalog.Method ? null : FamilyColor(curve.Method),
                Patterns[curves.Take(i).Count(earlier => kin(earlier).Equals(kin(curve))) % Patterns.Count],
                own)),
        ];
    }

    public Color ColorOf(string method) => Color ?? FamilyColor(method);

    public MarkerStyle MarkerOf(string method, bool isHollow, float scale = 1) =>
        Marker.Style(MarkerNumberOf(method), ColorOf(method), isHollow, scale);

    public int MarkerNumberOf(string method)
    {
        var family = FamilyOf(method);
        var relatives = Methods.All.Where(kind => kind.Family == family).Select(kind => kind.Name).Concat(OwnMethods);
        return Families[family].FirstMarker + relatives.TakeWhile(name => name != method).Count();
    }

    private static Family FamilyOf(string method) => Methods.Find(method)?.Family ?? Family.Own;

    private static Color FamilyColor(string method) => ScottPlot.Color.FromHex(Families[FamilyOf(method)].Color);
}
