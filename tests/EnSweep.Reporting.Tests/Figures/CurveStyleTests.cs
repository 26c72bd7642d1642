using EnSweep.Filters;
using EnSweep.Programs;
using EnSweep.Reporting.Figures;
using EnSweep.Storage.Tests.Support;

namespace EnSweep.Reporting.Tests.Figures;

public class CurveStyleTests
{
    private static readonly string[] Everyone =
        [.. Methods.All.OrderBy(kind => kind.Family).Select(kind => kind.Name), "mine", "yours"];

    [Fact]
    public void Every_method_fits_one_figure_where_a_family_shares_a_colour_and_no_marker()
    {
        var chart = ChartOf("");
        var looks = chart.Curves.Zip(CurveStyle.For(chart), (curve, style) => (
            Family: Methods.Find(curve.Method)?.Family ?? Family.Own,
            Color: style.ColorOf(curve.Method).ToHex(),
            style.MarkerOf(curve.Method).Path)).ToList();

        Assert.Equal(Everyone, chart.Curves.Select(curve => curve.Method));
        Assert.Distinct(looks);
        Assert.Distinct(looks.GroupBy(look => look.Family, look => look.Color).Select(all => all.Distinct().Single()));
    }

    [Fact]
    public void Axis_of_methods_names_every_one()
    {
        var chart = ChartOf("figures: {x: method, where: {T: 1}}");

        Assert.Equal(
            Everyone.Select(CurveStyle.NameOf), HorizontalAxis.For(chart).Scale.Ticks.Select(tick => tick.Label));
    }

    private static Chart ChartOf(string figures) => Assert.Single(ChartPlan.For(Synthetic
        .Sweep($"grid: {{method: [{string.Join(", ", Everyone.Reverse())}], T: [1, 2], inflation: 1}}\n{figures}")
        .BindAll([new("mine", "1", 0) { Role = Role.Method }, new("yours", "1", 0) { Role = Role.Method }])
        .Results(_ => 0.5)).Charts);
}
