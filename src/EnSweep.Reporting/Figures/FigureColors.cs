using ScottPlot.Colormaps;

namespace EnSweep.Reporting.Figures;

/// <summary>The colours of all figures. They are Okabe and Ito's, which colour-blind readers can tell apart.</summary>
public static class FigureColors
{
    public static readonly Color Blue = Color.FromHex("#0072B2");
    public static readonly Color Orange = Color.FromHex("#E69F00");
    public static readonly Color Green = Color.FromHex("#009E73");
    public static readonly Color Purple = Color.FromHex("#CC79A7");
    public static readonly Color SkyBlue = Color.FromHex("#56B4E9");
    public static readonly Color Vermilion = Color.FromHex("#D55E00");
    public static readonly Color Grey = Color.FromHex("#999999");

    /// <summary>Rings a run that lost the truth, and frames the best tile of a heat map.</summary>
    public static readonly Color Highlight = Colors.Crimson;

    /// <summary>Turns a number from 0 to 1 into a colour.</summary>
    public static readonly IColormap Map = new Viridis();

    /// <summary>The colours that show in both themes, as CSS writes them.</summary>
    public static IEnumerable<string> Distinct =>
        ((Color[])[Blue, Orange, Green, Purple, SkyBlue, Vermilion, Grey]).Select(color => color.ToHex());

    /// <summary>Lightens a colour that would vanish on a dark page. Black becomes the colour of the text.</summary>
    public static Color OnDark(Color color) => color == Colors.Black
        ? Color.FromHex("#E5E9F0")
        : color.MixedWith(Colors.White, Math.Max(0, (0.5 - color.Luminance) / (1 - color.Luminance)));
}
