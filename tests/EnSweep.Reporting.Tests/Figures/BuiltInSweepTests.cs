using EnSweep.Experiments.Sweeps;
using EnSweep.Reporting.Figures;
using EnSweep.Storage.Cells;

namespace EnSweep.Reporting.Tests.Figures;

public sealed class BuiltInSweepTests
{
    private const string Five = "EnKF-Rand; EnKF-Det; IEnKF-Rand; IEnKF-Det; IEnKF-Q";

    private const string WithFullRank = "EnKF-Rand, m = 20; EnKF-Det, m = 20; IEnKF-Rand, m = 20; IEnKF-Det, m = 20; "
        + "IEnKF-Det, m = 41; IEnKF-Q, m = 20; IEnKF-Q, m = 41";

    private const string WithLocal = "IEnKF-Q, m = 20; IEnKF-Q, m = 41; Local IEnKF-Q, m = 10";

    [Fact]
    public void Paper_is_the_union_of_the_eight_figures_with_each_run_once()
    {
        var paper = SweepFiles.Load("paper").Runs().ToList();
        var union = Enumerable.Range(1, 8).SelectMany(number => SweepFiles.Load($"fig{number}").Runs());

        Assert.Equal(union.Select(run => run.Id).Distinct().Order(), paper.Select(run => run.Id).Order());
        Assert.Equal(5145, paper.Count);
        Assert.Equal(343, paper.DistinctBy(run => run.CellId).Count());
    }

    [Theory]
    [InlineData("fig1", "T", 10, "q = 0.01, m = 20", Five)]
    [InlineData("fig2", "T", 10, "q = 0.05, m = 30, noise = raanes", Five)]
    [InlineData("fig3", "q", 12, "T = 1", WithFullRank)]
    [InlineData("fig4", "q", 12, "T = 10", WithFullRank)]
    [InlineData("fig5", "m", 7, "T = 1, q = 0.01", Five)]
    [InlineData("fig6", "m", 7, "T = 10, q = 0.01", Five)]
    [InlineData("fig7", "T", 10, "q = 0.01", WithLocal)]
    [InlineData("fig8", "q", 12, "T = 1", WithLocal)]
    public void A_figure_has_the_papers_curves_alone_and_within_paper(
        string name, string x, int points, string setting, string curves)
    {
        foreach (var sweep in new[] { name, "paper" })
        {
            var chart = ChartsOf(sweep).Single(chart => chart.Name == name);

            Assert.Equal((x, setting), (chart.X.Name, chart.Setting));
            Assert.Equal(curves, string.Join("; ", chart.Curves.Select(curve => curve.Label)));
            Assert.All(chart.Curves, curve => Assert.Equal(points, curve.Points.Count));
        }
    }

    [Fact]
    public void Variants_draws_each_of_its_three_comparisons() => Assert.Equal(
        [
            "IEnKF-Q, variant = transform; IEnKF-Q, variant = joint; IEnKF-Q, variant = root-block",
            "IEnKF-Rand, r_correction = false; IEnKF-Rand, r_correction = true; "
                + "IEnKF-Det, r_correction = false; IEnKF-Det, r_correction = true",
            "IEnKF-Det; IEnKF-Q, mq = n + 1; IEnKF-Q, mq = ensemble",
        ],
        ChartsOf("variants").Take(3).Select(chart => string.Join("; ", chart.Curves.Select(curve => curve.Label))));

    [Fact]
    public void Variants_then_draws_both_transforms_at_both_intervals_for_each_nonlinear_operator() =>
        Assert.Equal([4, 4, 4], ChartsOf("variants").Skip(3).Select(chart => chart.Curves.Count));

    private static IReadOnlyList<Chart> ChartsOf(string sweep) =>
        ChartPlan.For(new SweepResults(SweepFiles.Load(sweep), [])).Charts;
}
