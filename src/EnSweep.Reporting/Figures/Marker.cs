using ScottPlot;
using SkiaSharp;

namespace EnSweep.Reporting.Figures;

/// <summary>Draws ScottPlot's five markers that can be hollow, and three more: a star, a plus and a cross.</summary>
internal sealed class Marker : IMarker
{
    public const int Circle = 4;

    // The sizes give each the same weight. A square shows behind a circle.
    private static readonly (MarkerShape Shape, float Size)[] Shapes =
    [
        (MarkerShape.FilledTriangleUp, 8), (MarkerShape.FilledTriangleDown, 8), (MarkerShape.FilledDiamond, 8),
        (MarkerShape.FilledSquare, 7), (MarkerShape.FilledCircle, 6.5f), (MarkerShape.Asterisk, 10),
        (MarkerShape.Cross, 9), (MarkerShape.Eks, 9),
    ];

    /// <summary>The marker of this number. After the last they repeat.</summary>
    public static MarkerStyle Style(int number, Color color, bool isHollow, float scale = 1) => new()
    {
        Shape = Shapes[number % Shapes.Length].Shape,
        Size = scale * Shapes[number % Shapes.Length].Size,
        CustomRenderer = new Marker(),
        FillColor = isHollow ? Colors.White : color,
        OutlineColor = color,
        OutlineWidth = 1.2f,
    };

    /// <summary>Goes round any of them.</summary>
    public static MarkerStyle Ring(float scale)
    {
        var ring = Style(Circle, Colors.Crimson, isHollow: true, 2.3f * scale);
        ring.FillColor = Colors.Transparent;
        return ring;
    }

    public void Render(SKCanvas canvas, Paint paint, Pixel center, float size, MarkerStyle markerStyle)
    {
        // ScottPlot leaves a line's dashes on the paint, and Skia complains on stderr when it fills with them.
        paint.SKPathEffect = null!;
        if (CornersOf(markerStyle.Shape) is not { } corners)
        {
            markerStyle.Shape.GetMarker().Render(canvas, paint, center, size, markerStyle);
            return;
        }

        using var path = new SKPath();
        path.AddPoly([.. corners.Select(corner =>
        {
            var (sin, cos) = float.SinCosPi(corner.HalfTurns);
            return new SKPoint(center.X + (corner.Radius * size * sin), center.Y - (corner.Radius * size * cos));
        })]);
        Drawing.FillPath(canvas, paint, path, markerStyle.FillStyle, new PixelRect(center, size / 2));
        Drawing.DrawPath(canvas, paint, path, markerStyle.OutlineStyle);
    }

    /// <summary>In polar coordinates, clockwise from the top; null for a shape that ScottPlot draws.</summary>
    private static IEnumerable<(float Radius, float HalfTurns)>? CornersOf(MarkerShape shape) => shape switch
    {
        MarkerShape.Asterisk => Enumerable.Range(0, 10).Select(corner => (corner % 2 == 0 ? 0.5f : 0.25f, corner / 5f)),
        MarkerShape.Cross => Arms(first: 0),
        MarkerShape.Eks => Arms(first: 0.25f),
        _ => null,
    };

    private static IEnumerable<(float, float)> Arms(float first) => Enumerable.Range(0, 4)
        .Select(arm => first + (arm / 2f))
        .SelectMany(angle => ((float, float)[])[(0.5f, angle - 0.08f), (0.5f, angle + 0.08f), (0.18f, angle + 0.25f)]);
}
