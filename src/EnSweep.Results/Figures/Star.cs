using ScottPlot;
using SkiaSharp;

namespace EnSweep.Results.Figures;

/// <summary>A sixth marker that can be hollow. ScottPlot has five.</summary>
internal sealed class Star : IMarker
{
    public void Render(SKCanvas canvas, Paint paint, Pixel center, float size, MarkerStyle markerStyle)
    {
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
