using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Sweeps;
using EnSweep.Reporting.Figures;
using EnSweep.Storage.Tests.Support;

namespace EnSweep.Reporting.Tests.Figures;

public sealed class ChartPlanTests
{
    [Theory]
    [InlineData("{method: [enkf-det, ienkf-q], T: [1, 2], q: [0.1, 0.2, 0.3]}", "q", 4)]
    [InlineData("{method: ienkf-q, n: [40, 80, 160], seed: [1, 2, 3, 4]}", "n", 1)]
    [InlineData("{method: [enkf-det, ienkf-q]}", "inflation", 2)]
    [InlineData("{method: [enkf-det, ienkf-q], inflation: 1.1}", "method", 1)]
    [InlineData("{method: ienkf-q, variant: [joint, bundle], inflation: 1.1}", "variant", 1)]
    [InlineData("{method: ienkf-q, inflation: 1.1}", "method", 1)]
    public void Without_a_figures_section_the_axis_is_what_varies_most(string grid, string x, int curves)
    {
        var chart = Assert.Single(PlanOf($"grid: {grid}").Charts);

        Assert.Equal((x, curves), (chart.X.Name, chart.Curves.Count));
    }

    [Fact]
    public void A_crowded_chart_is_split_with_rival_methods_kept_together()
    {
        var plan = PlanOf(
            "grid: {method: [enkf-rand, enkf-det, ienkf-det, ienkf-q], T: [1, 2, 3, 4], m: [10, 20, 30]}");

        Assert.Equal(
            ["q = 0.01, m = 10", "q = 0.01, m = 20", "q = 0.01, m = 30"], plan.Charts.Select(chart => chart.Setting));
        Assert.Equal(["rmse-T-1", "rmse-T-2", "rmse-T-3"], plan.Charts.Select(chart => chart.Name));
        Assert.All(plan.Charts, chart => Assert.Equal(4, chart.Curves.Count));
    }

    [Fact]
    public void Points_follow_the_axis_with_a_gap_where_nothing_completed()
    {
        var results = Synthetic.Sweep("grid: {method: ienkf-q, T: [10, 1, 2]}")
            .Results(run => run.Get(Catalog.T) == 2 ? null : run.Get(Catalog.T) * run.Get(Catalog.Inflation));

        var points = ChartPlan.For(results).Charts[0].Points.Select(point => ((int)point.X!, point.Result?.Rmse));

        Assert.Equal([(1, 1.0), (2, null), (10, 10.0)], points);
    }

    [Fact]
    public void Against_inflation_a_point_is_the_mean_over_seeds()
    {
        var results = Synthetic.Sweep("grid: {method: ienkf-q, T: [1, 2], inflation: [2, 1], seed: [1, 3]}\n"
            + "figures: {x: inflation, where: {T: 2}}")
            .Results(run => run.Get(Catalog.T) * run.Get(Catalog.Inflation) * run.Get(Catalog.Seed));

        Assert.Equal([4.0, 8.0], ChartPlan.For(results).Charts[0].Points.Select(point => point.Result!.Rmse));
    }

    [Fact]
    public void What_a_huge_sweep_leaves_out_of_its_figures_is_said()
    {
        const string grid =
            "grid: {method: [enkf-det, ienkf-q], T: {from: 1, to: 250}, m: {from: 2, to: 21}, inflation: 1}";

        var chosen = PlanOf(grid);
        var asked = PlanOf(grid + "\nfigures: {x: m}").Charts[0];

        Assert.Equal((12, 8), (chosen.Charts.Count, chosen.LeftOut));
        Assert.Equal(["thinned to 200 points a curve"], chosen.Charts[0].Notes);
        Assert.Equal((1, 250), (chosen.Charts[0].Points.First().X, chosen.Charts[0].Points.Last().X));
        Assert.Equal(["12 of 500 curves"], asked.Notes);
        Assert.Equal(6, asked.Curves.Count(curve => curve.Method == "ienkf-q"));
    }

    [Theory]
    [InlineData("rmse_forecast", 1.0)]
    [InlineData("spread", 1.5)]
    [InlineData("iterations", 2.5)]
    [InlineData("cpu_seconds", 1.5)]
    public void Y_shows_another_score_of_the_candidate_with_the_least_RMSE(string y, double expected)
    {
        var results = Synthetic.Sweep($"grid: {{method: etkf, inflation: [1, 2]}}\nfigures: {{x: T, y: {y}}}")
            .Results(run => 1 / run.Get(Catalog.Inflation));

        var point = Assert.Single(ChartPlan.For(results).Charts[0].Points);

        Assert.Equal((expected, null), (point.Value, point.Error));
    }

    [Fact]
    public void A_score_that_a_method_lacks_is_a_gap_and_a_note()
    {
        var chart = PlanOf("grid: {method: etkf}\nfigures: {x: T, y: rmse_smoothed}").Charts[0];

        Assert.Null(Assert.Single(chart.Points).Result);
        Assert.Equal(["no rmse_smoothed for ETKF"], chart.Notes);
    }

    [Theory]
    [InlineData("{x: T, panels: m}")]
    [InlineData("{x: [T, inflation]}")]
    [InlineData("[]")]
    public void Sibling_panels_share_an_axis_that_holds_them_all(string figures)
    {
        var results = Synthetic
            .Sweep($"grid: {{method: [etkf, denkf, ienkf-q], T: [1, 2, 3, 4], m: [10, 20, 90]}}\nfigures: {figures}")
            .Results(run => run.Get(Catalog.M) * run.Get(Catalog.T));

        var scales = ChartPlan.For(results).Charts.Select(chart => chart.Scale).ToList();

        Assert.InRange(scales.Count, 3, 9);
        var shared = Assert.Single(scales.Distinct());
        Assert.All([10, 360], rmse => Assert.InRange(shared.PositionOf(rmse), shared.Low, shared.High));
    }

    [Fact]
    public void Two_axes_give_a_heat_map_for_each_method_with_the_best_marked()
    {
        var results = Synthetic
            .Sweep("grid: {method: [etkf, denkf], m: [20, 10], inflation: [1, 2, 3]}\nfigures: {x: [inflation, m]}")
            .Results(run => run.Get(Catalog.Inflation) is var x and < 3 ? run.Get(Catalog.M) - x : null);

        var charts = ChartPlan.For(results).Charts;

        Assert.Equal(["ETKF, T = 1, q = 0.01", "DEnKF, T = 1, q = 0.01"], charts.Select(chart => chart.Setting));
        Assert.Equal(["10", "20"], charts[0].Curves.Select(row => row.Label));
        Assert.Equal([9, 8, null, 19, 18, null], charts[0].Points.Select(point => point.Result?.Rmse));
        Assert.Equal(8, Assert.Single(charts[0].Points, point => point.IsBest).Value);
    }

    [Fact]
    public void A_thinned_heat_map_keeps_its_best()
    {
        var results = Synthetic
            .Sweep("grid: {method: etkf, T: {from: 1, to: 150}, m: [10, 20], inflation: 1}\nfigures: {x: [T, m]}")
            .Results(run => Math.Abs(run.Get(Catalog.T) - 77) + run.Get(Catalog.M));

        var chart = ChartPlan.For(results).Charts[0];

        Assert.Equal(["50 × 2 of 150 × 2 values"], chart.Notes);
        Assert.Equal(77, Assert.Single(chart.Points, point => point.IsBest).X);
    }

    [Fact]
    public void A_figure_reads_back_from_the_resolved_file()
    {
        var written = Synthetic.Sweep("grid: {method: etkf}\nfigures: {x: [T, m], y: CRPS, panels: q}").ToYaml();

        var figure = Assert.Single(Synthetic.Sweep(written).Figures);

        Assert.Equal([Catalog.T, Catalog.M, Catalog.Q], [.. figure.Axes, .. figure.Panels]);
        Assert.Equal("crps", figure.Y.Name);
    }

    private static ChartPlan PlanOf(string yaml) => ChartPlan.For(Synthetic.Sweep(yaml).Results(_ => 0.5));
}
