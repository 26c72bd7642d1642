using EnSweep.Experiments.Parameters;
using EnSweep.Results.Figures;
using EnSweep.Results.Tests.Support;

namespace EnSweep.Results.Tests.Figures;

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

        var points = ChartPlan.For(results).Charts[0].Points.Select(point => ((int)point.X!, point.Score?.Rmse));

        Assert.Equal([(1, 1.0), (2, null), (10, 10.0)], points);
    }

    [Fact]
    public void Against_inflation_a_point_is_the_mean_over_seeds()
    {
        var results = Synthetic.Sweep("grid: {method: ienkf-q, T: [1, 2], inflation: [2, 1], seed: [1, 3]}\n"
            + "figures: {x: inflation, where: {T: 2}}")
            .Results(run => run.Get(Catalog.T) * run.Get(Catalog.Inflation) * run.Get(Catalog.Seed));

        Assert.Equal([4.0, 8.0], ChartPlan.For(results).Charts[0].Points.Select(point => point.Score!.Rmse));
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

    private static ChartPlan PlanOf(string yaml) => ChartPlan.For(Synthetic.Sweep(yaml).Results(_ => 0.5));
}
