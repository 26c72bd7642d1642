using ScottPlot;
using SkiaSharp;

namespace EnSweep.Results.Figures;

/// <summary>Draws ScottPlot's five markers that can be hollow, and a star as the sixth.</summary>
internal sealed class Marker : IMarker
{
    public const MarkerShape Star = MarkerShape.Asterisk;

    public void Render(SKCanvas canvas, Paint paint, Pixel center, float size, MarkerStyle markerStyle)
    {
        // ScottPlot leaves a line's dashes on the paint, and Skia complains on stderr when it fills with them.
        paint.SKPathEffect = null!;
        if (markerStyle.Shape != Star)
        {
            markerStyle.Shape.GetMarker().Render(canvas, paint, center, size, markerStyle);
            return;
        }

        using var path = new SKPath();
        path.AddPoly([.. Enumerable.Range(0, 10).Select(corner =>
        {
            var radius = corner % 2 == 0 ? size / 2 : size / 4;
            var (sin, cos) = float.SinCosPi(corner / 5f);
            return new SKPoint(center.X + (radius * sin), center.Y - (radius * cos));
        })]);
        Drawing.FillPath(canvas, paint, path, markerStyle.FillStyle, new PixelRect(center, size / 2));
        Drawing.DrawPath(canvas, paint, path, markerStyle.OutlineStyle);
    }
}
