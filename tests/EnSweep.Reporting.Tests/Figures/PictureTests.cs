using System.Text;
using System.Xml.Linq;
using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Reporting.Figures;
using EnSweep.Storage.Cells;
using EnSweep.Storage.Tests.Support;
using SkiaSharp;

namespace EnSweep.Reporting.Tests.Figures;

public sealed class PictureTests
{
    private const string IenkfDetBlue = "#0072B2";

    [Fact]
    public void The_SVG_has_its_words_as_outlines_and_needs_no_font()
    {
        var svg = Svg(Draw("grid: {method: ienkf-q, T: [1, 2]}\nfigures: {x: T, title: '<b>Größe</b> & ρ'}", _ => 0.5));

        Assert.Superset(
            new HashSet<string> { "<b>Größe</b> & ρ", "IEnKF-Q", "Mean analysis RMSE" }, Words(svg).ToHashSet());
        Assert.DoesNotContain(svg.Descendants(), element => element.Name.LocalName is "text" or "b");
        Assert.All(svg.Descendants().Where(element => element.Attribute("aria-label") is not null), word =>
            Assert.StartsWith("M", word.Attribute("d")!.Value));
    }

    [Fact]
    public void The_axis_of_q_is_logarithmic_with_room_for_zero()
    {
        var axis = HorizontalAxis.For(ChartOf("grid: {method: ienkf-q, q: [0, 0.001, 0.01, 0.1]}", _ => 0.5));

        Assert.Equal([-3, -2, -1], new object[] { 0.001, 0.01, 0.1 }.Select(axis.PositionOf));
        Assert.InRange(axis.PositionOf(0.0), axis.Scale.Low, -3.1);
        Assert.Contains(axis.Scale.Ticks, tick => tick.Label == "0" && tick.Position == axis.PositionOf(0.0));
    }

    [Fact]
    public void An_axis_says_so_if_it_is_logarithmic()
    {
        const string sweep = "grid: {method: ienkf-q, q: [0.01, 0.1], inflation: 1}";

        Assert.Superset(
            new HashSet<string> { "Size of the model error, q (log scale)", "Mean analysis RMSE (log scale)" },
            Words(Svg(Draw(sweep, run => run.Get(Catalog.Q)))).ToHashSet());
        Assert.Contains("Mean analysis RMSE", Words(Svg(Draw(sweep, run => 1 + run.Get(Catalog.Q)))));
    }

    [Fact]
    public void A_heat_map_shows_its_numbers_and_frames_one_tile()
    {
        var svg = Svg(Draw(
            "grid: {method: etkf, T: [1, 2], m: [10, 30], inflation: 1}\nfigures: {x: [T, m], y: spread}",
            run => run.Get(Catalog.T) + (run.Get(Catalog.M) / 100.0)));

        Assert.Superset(
            new HashSet<string> { "3.3", "3.9", "6.3", "6.9", "Mean analysis spread", "(framed: the least RMSE)" },
            Words(svg).ToHashSet());
        Assert.Single(svg.Descendants(), shape => Has(shape, "stroke", "#DC143C"));
    }

    [Fact]
    public void The_PDF_is_one_page_of_vectors_with_its_font_inside()
    {
        var pdf = Encoding.Latin1.GetString(Draw("grid: {method: ienkf-q, T: [1, 2]}", _ => 0.5).Pdf);

        Assert.StartsWith("%PDF-", pdf);
        Assert.Contains("/Count 1", pdf);
        Assert.Contains("/FontFile", pdf);
        Assert.DoesNotContain("/Subtype /Image", pdf);
    }

    [Fact]
    public void Text_that_the_font_lacks_gets_a_warning_and_no_other_does()
    {
        var warnings = FigureFont.WarningsOn(Synthetic.Sweep(
            "grid: {method: etkf, label: [Größe ρ Ж, 模型]}\nfigures: {x: T, title: \"rain \\U0001F327\"}"));

        Assert.Collection(
            warnings,
            warning => Assert.Contains("lacks '模型'", warning),
            warning => Assert.Contains("lacks '\U0001F327'", warning));
    }

    [Fact]
    public void No_line_crosses_a_cell_where_nothing_completed()
    {
        const string sweep = "grid: {method: ienkf-det, T: {from: 1, to: 5}}";
        int Lines(Picture picture) => Svg(picture).Descendants()
            .Count(shape => Has(shape, "stroke", IenkfDetBlue) && Has(shape, "stroke-width", "1.5"));

        // One more line stands in the legend.
        Assert.Equal(1 + 1, Lines(Draw(sweep, _ => 0.5)));
        Assert.Equal(2 + 1, Lines(Draw(sweep, run => run.Get(Catalog.T) == 3 ? null : 0.5)));
    }

    [Fact]
    public void A_best_run_that_needed_a_restart_has_a_hollow_marker()
    {
        var sweep = Synthetic.Sweep("grid: {method: ienkf-det, T: [1, 2, 3], inflation: 1}");
        var attempts = sweep.Runs().Select(run => run.Completed(0.5, attempt: run.Get(Catalog.T)));

        var svg = Svg(ChartPainter.Paint(ChartPlan.For(new SweepResults(sweep, attempts)).Charts[0]));

        // T = 1 and the legend are filled.
        Assert.Equal(2, svg.Descendants().Count(shape => Has(shape, "fill", IenkfDetBlue)));
        Assert.Contains("hollow: restarted", Words(svg));
    }

    [Fact]
    public void A_lost_filter_runs_off_the_top_and_leaves_the_others_readable()
    {
        var words = Words(Svg(Draw("grid: {method: [enkf-det, ienkf-q], T: [1, 2]}", run =>
            run[Catalog.Method] is "enkf-det" && run.Get(Catalog.T) == 2 ? 900 : 0.4 + (0.1 * run.Get(Catalog.T)))));

        Assert.Superset(new HashSet<string> { "(1 point above the top)", "0.50", "0.60" }, words.ToHashSet());
    }

    [Theory]
    [InlineData("grid: {method: ienkf-q, inflation: 1}")]
    [InlineData("grid: {method: [ienkf-q, local-ienkf-q], localization: [2, 10, inf]}")]
    [InlineData("grid: {method: [ienkf-det, ienkf-q], mq: [5, 41, ensemble]}")]
    [InlineData("grid: {method: ienkf-q, q: 0}\nfigures: {x: q}")]
    [InlineData("grid: {method: ienkf-q, q: [1e-300, 1e300], forcing: [-1e308, 1e308]}\n"
        + "figures: [{x: q}, {x: forcing}]")]
    [InlineData("grid: {method: [etkf, letkf], localization: [2, inf]}\n"
        + "figures: [{x: [inflation, localization]}, {x: [T, method]}, {x: [T, m], where: {q: 3}}]")]
    [InlineData("grid: {method: ienkf-q, forcing: [8, 8.000000000000002]}")]
    [InlineData("grid: {method: ienkf-q}\nfigures: [{x: T, where: {m: 3}}, {x: advection}]")]
    [InlineData("grid: {method: [enkf-det, ienkf-det, ienkf-q], T: [1, 2], m: [10, 20, 30], "
        + "obs_variance: [0.123456, 2], "
        + "max_iterations: [5, 10], obs_square: [0, 0.01], rotate: [true, false], inflation: 1}\n"
        + "figures: {x: T, title: \"A title that goes on and on, well past the width of a picture "
        + "\\a \\U0001F600 天气\"}")]
    public void Any_sweep_gives_pictures_with_nothing_cut_off_at_the_edges(string yaml)
    {
        Func<RunSpec, double?>[] outcomes = [_ => null, _ => 0, run => run.Get(Catalog.Inflation) * 1234.5];
        foreach (var chart in outcomes.SelectMany(rmse => ChartPlan.For(Synthetic.Sweep(yaml).Results(rmse)).Charts))
        {
            var picture = ChartPainter.Paint(chart);
            using var png = SKBitmap.Decode(picture.Png);
            var edges = Enumerable.Range(0, png.Width).SelectMany(x => new[] { (x, 0), (x, png.Height - 1) })
                .Concat(Enumerable.Range(0, png.Height).SelectMany(y => new[] { (0, y), (png.Width - 1, y) }));

            Assert.DoesNotContain(edges, at => png.GetPixel(at.Item1, at.Item2) != SKColors.White);
            Assert.Contains(
                Words(Svg(picture)), word => word.StartsWith("Mean analysis RMSE", StringComparison.Ordinal));
        }
    }

    [Fact]
    public void A_new_sweep_removes_the_old_figures_but_nothing_that_a_user_added_or_edited()
    {
        using var folder = new ResultsFolder();
        const string grid = "grid: {method: ienkf-q, T: [1, 2]}\n";
        ReportFiles.Write(
            folder.Root, Synthetic.Sweep(grid + "figures: [{name: old one, x: T}, {name: edited, x: T}]"), []);
        File.Copy(folder["figures/old one.png"], folder["figures/copy.png"]);
        File.AppendAllText(folder["figures/edited.svg"], "<!-- touched up -->");

        ReportFiles.Write(folder.Root, Synthetic.Sweep(grid + "figures: {name: new, x: T}"), []);

        Assert.Equal(
            [".drawn", "copy.png", "edited.svg", "new.pdf", "new.png", "new.svg"], folder.FilesIn("figures"));
    }

    private static Chart ChartOf(string yaml, Func<RunSpec, double?> rmse) =>
        ChartPlan.For(Synthetic.Sweep(yaml).Results(rmse)).Charts[0];

    private static Picture Draw(string yaml, Func<RunSpec, double?> rmse) => ChartPainter.Paint(ChartOf(yaml, rmse));

    private static XElement Svg(Picture picture) => XElement.Load(new MemoryStream(picture.Svg));

    private static IEnumerable<string> Words(XElement svg) =>
        svg.Descendants().Attributes("aria-label").Select(word => word.Value);

    private static bool Has(XElement shape, string name, string value) => shape.Attribute(name)?.Value == value;
}
