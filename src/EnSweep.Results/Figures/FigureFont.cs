using ScottPlot;
using SkiaSharp;

namespace EnSweep.Results.Figures;

/// <summary>The font inside this assembly. Without it, ScottPlot drops all text on a machine with no fonts.</summary>
internal static class FigureFont
{
    public static SKTypeface Typeface { get; } = Load();

    /// <summary>Makes it the font of every label created from now on.</summary>
    public static void Install() => Fonts.DefaultFontStyle = Typeface;

    /// <summary>Breaks text into lines no wider than <paramref name="width"/>, and cuts what is left over.</summary>
    public static string Wrap(string text, float size, float width, int maxLines)
    {
        using var font = new SKFont(Typeface, size);
        List<string> lines = [];
        var rest = string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)).Trim();
        while (rest.Length > 0 && font.BreakText(rest, width) is var fits && fits < rest.Length)
        {
            if (lines.Count == maxLines - 1)
                return string.Join('\n', [.. lines, rest[..font.BreakText(rest, width - size)].TrimEnd() + "…"]);
            var comma = rest.LastIndexOf(", ", fits, StringComparison.Ordinal);
            var end = comma > fits / 3 ? comma + 1
                : rest.LastIndexOfAny([' ', '-'], fits - 1) is > 0 and var gap ? gap + 1
                : fits;
            lines.Add(rest[..end].TrimEnd());
            rest = rest[end..].TrimStart();
        }

        return string.Join('\n', [.. lines, rest]);
    }

    private static SKTypeface Load()
    {
        using var stream = typeof(FigureFont).Assembly.GetManifestResourceStream("Inter.ttf")!;
        return SKTypeface.FromData(SKData.Create(stream));
    }
}
