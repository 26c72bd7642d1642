using System.Text;
using ScottPlot.AxisPanels;
using SkiaSharp;

namespace EnSweep.Reporting.Figures;

/// <summary>A plot in the house style, rendered as PNG, SVG and PDF.</summary>
public sealed record Picture(byte[] Png, byte[] Svg, byte[] Pdf)
{
    public const float TextSize = 14;

    /// <summary>At this scale a picture 660 units wide has 300 dpi across a page and 600 across a column.</summary>
    private const int PngScale = 3;

    public static IReadOnlyList<string> Extensions { get; } = [".png", ".svg", ".pdf"];

    /// <summary>An empty plot with our font and style.</summary>
    public static Plot NewPlot(string title, string xLabel, string yLabel)
    {
        FigureFont.Install();
        var plot = new Plot();
        plot.Title(title, TextSize + 1);
        plot.XLabel(xLabel, TextSize + 1);
        plot.YLabel(yLabel, TextSize + 1);
        plot.Axes.Bottom.TickLabelStyle.FontSize = plot.Axes.Left.TickLabelStyle.FontSize = TextSize - 1;
        ((AxisBase)plot.Axes.Left).PaddingBetweenTickAndAxisLabels = new PixelPadding(9);
        plot.Grid.MajorLineColor = Color.FromHex("#ebebeb");

        plot.Legend.FontSize = TextSize - 1;
        plot.Legend.OutlineWidth = 0;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.SymbolWidth = 36;
        plot.Legend.Padding = new PixelPadding(4);
        return plot;
    }

    /// <summary>Renders a finished plot, with its legend outside the data, on the right.</summary>
    public static Picture Of(Plot plot, int width, int height)
    {
        // The panel of an empty legend has a width of NaN, which blanks the whole picture.
        if (plot.Legend.GetItems().Length > 0)
            plot.ShowLegend(Edge.Right).Padding = new PixelPadding(8);
        return new Picture(PngOf(plot, width, height), SvgOf(plot, width, height), PdfOf(plot, width, height));
    }

    /// <summary>Writes <c>stem.png</c>, <c>stem.svg</c> and <c>stem.pdf</c>, each atomically.</summary>
    public void Save(string stem)
    {
        foreach (var (path, bytes) in Files(stem))
            AtomicFile.Write(path, bytes);
    }

    public IEnumerable<(string Path, byte[] Bytes)> Files(string stem) =>
        Extensions.Select(extension => stem + extension).Zip([Png, Svg, Pdf]);

    private static byte[] PngOf(Plot plot, int width, int height)
    {
        using var bitmap = new SKBitmap(PngScale * width, PngScale * height, isOpaque: true);
        using var canvas = new SKCanvas(bitmap);
        plot.ScaleFactor = PngScale;
        plot.Render(canvas, bitmap.Width, bitmap.Height);

        // Trying every filter, the default, takes several times as long and gains nothing on line art.
        using var pixels = bitmap.PeekPixels();
        using var png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, zLibLevel: 4))!;
        return png.ToArray();
    }

    private static byte[] SvgOf(Plot plot, int width, int height)
    {
        plot.ScaleFactor = 1;
        return Encoding.UTF8.GetBytes(PortableSvg.From(plot.GetSvgXml(width, height)));
    }

    /// <summary>The PDF is one page of vectors with the font inside and no date, so it is reproducible.</summary>
    private static byte[] PdfOf(Plot plot, int width, int height)
    {
        plot.ScaleFactor = 1;
        using var bytes = new MemoryStream();
        using (var document = SKDocument.CreatePdf(bytes))
        {
            plot.Render(document.BeginPage(width, height), width, height);
            document.Close();
        }

        return bytes.ToArray();
    }
}
