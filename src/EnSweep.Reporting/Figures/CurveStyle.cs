using EnSweep.Filters;

namespace EnSweep.Reporting.Figures;

/// <summary>
/// How a curve looks. The methods of a family share a colour and differ in their markers, so a built-in method has
/// the same marker in every figure.
/// </summary>
/// <param name="Color">Null if each point has the colour of its own method.</param>
/// <param name="Pattern">The dashes of the line.</param>
/// <param name="OwnMethods">The users' methods in the figure, in order.</param>
internal sealed record CurveStyle(Color? Color, LinePattern Pattern, IReadOnlyList<string> OwnMethods)
{
    public const float LineWidth = 1.5f;

    /// <summary>A method that has no rival and this many curves runs through the colour map.</summary>
    public const int MinShaded = 3;

    // Families start at different markers, so that their first members differ in black and white too.
    private static readonly Dictionary<Family, (Color Color, int FirstMarker)> Families = new()
    {
        [Family.Ensemble] = (FigureColors.Orange, 0),
        [Family.Iterative] = (FigureColors.Blue, 2),
        [Family.IterativeQ] = (Colors.Black, 4),
        [Family.Local] = (FigureColors.Green, 5),
        [Family.Particle] = (FigureColors.Purple, 2),
        [Family.Baseline] = (FigureColors.Grey, 0),
        [Family.Own] = (FigureColors.Vermilion, 7),
    };

    public static IReadOnlyList<LinePattern> Patterns { get; } =
    [
        LinePattern.Solid, new([6, 4], 0, "dash"), new([1.5f, 3], 0, "dot"), new([8, 3, 1.5f, 3], 0, "dash-dot"),
        new([14, 4], 0, "long dash"), new([8, 3, 1.5f, 3, 1.5f, 3], 0, "dash-dot-dot"),
    ];

    public LineStyle Line => new() { Color = Color ?? Colors.Black, Pattern = Pattern, Width = LineWidth };

    public static string NameOf(string method) => Methods.Find(method)?.Label ?? method;

    /// <summary>A style for each curve of the chart.</summary>
    public static List<CurveStyle> For(Chart chart)
    {
        if (chart.X != Catalog.Method)
            return For([.. chart.Curves.Select(curve => curve.Method)]);
        var own = OwnAmong(chart.Points.Select(point => point.Method));
        return chart.Curves.Count > 1 ? Shaded(chart.Curves.Count, own) : [new(null, LinePattern.Solid, own)];
    }

    /// <summary>A style for each curve, given the method of each.</summary>
    public static List<CurveStyle> For(List<string> methods)
    {
        var own = OwnAmong(methods);
        var distinct = methods.Distinct().Count();
        if (distinct == 1 && methods.Count >= MinShaded)
            return Shaded(methods.Count, own);

        // Patterns tell a method's curves apart. If each method has one curve, they tell a family's methods apart.
        bool IsAlike(string a, string b) => methods.Count > distinct ? a == b : FamilyOf(a) == FamilyOf(b);
        return
        [
            .. methods.Select((method, i) => new CurveStyle(
                Families[FamilyOf(method)].Color,
                Patterns[methods.Take(i).Count(earlier => IsAlike(earlier, method)) % Patterns.Count],
                own)),
        ];
    }

    /// <summary>Styles that run through the colour map, short of its end, which is too pale for white paper.</summary>
    public static List<CurveStyle> Shaded(int count, IReadOnlyList<string> own) =>
    [
        .. Enumerable.Range(0, count)
            .Select(i => new CurveStyle(FigureColors.Map.GetColor(0.8 * i / (count - 1)), Patterns[i % 3], own)),
    ];

    public Color ColorOf(string method) => Color ?? Families[FamilyOf(method)].Color;

    public Marker MarkerOf(string method)
    {
        var family = FamilyOf(method);
        var relatives = Methods.All.Where(kind => kind.Family == family).Select(kind => kind.Name).Concat(OwnMethods);
        var index = Families[family].FirstMarker + relatives.TakeWhile(name => name != method).Count();
        return Marker.All[index % Marker.All.Count];
    }

    private static Family FamilyOf(string method) => Methods.Find(method)?.Family ?? Family.Own;

    private static List<string> OwnAmong(IEnumerable<string> methods) =>
        [.. methods.Distinct().Where(name => FamilyOf(name) == Family.Own).Order(StringComparer.Ordinal)];
}
