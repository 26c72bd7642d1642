using EnSweep.Experiments.Sweeps;
using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Tuning;

public class TuneTests
{
    private const string Local = "method: letkf, inflation: [1, 1.1, 1.2], localization: [4, 10], seed: [1, 2]";
    private const string Own = "method: mine, inflation: [1, 1.1, 1.2], params: {alpha: [1, 2]}";

    private static readonly ProgramIdentity[] Programs =
    [
        new("mine", "1", 0) { Role = Role.Method, Parameters = [new("alpha", 1)] },
        new("own", "1", 3) { Parameters = [new("u", 1)] },
    ];

    [Theory]
    [InlineData("inflation", Local, 2)]
    [InlineData("[Localization, inflation]", Local, 1)]
    [InlineData("localization", Local, 3)]
    [InlineData("[]", Local, 6)]
    [InlineData("[inflation, param_alpha]", Own, 1)]
    [InlineData("alpha", Own, 3)]
    [InlineData("[params, inflation]", Own, 1)]
    [InlineData("max_iterations", "method: ienkf-q, inflation: 1, max_iterations: [1, 2]", 1)]
    public void Runs_that_differ_in_what_is_tuned_share_a_cell_and_keep_their_ids(string tune, string grid, int cells)
    {
        var sweep = Sample.Sweep(Read(tune, grid).ToYaml()).BindAll(Programs);

        Assert.Equal(cells, sweep.Runs().DistinctBy(sweep.Tune.CellIdOf).Count());
        Assert.Equal(Read("inflation", grid).Runs().Select(run => run.Id), sweep.Runs().Select(run => run.Id));
    }

    [Fact]
    public void Label_sets_a_grid_apart_from_one_that_would_share_its_cell()
    {
        const string Grids = "grid: [{method: etkf, inflation: 1}, {method: etkf, inflation: 1.1";

        Assert.Single(Sample.Sweep(Grids + "}]").Runs().DistinctBy(run => run.CellId));
        Assert.Equal(2, Sample.Sweep(Grids + ", label: inflated}]").Runs().DistinctBy(run => run.CellId).Count());
    }

    [Fact]
    public void Cell_keeps_its_id_unless_it_has_the_parameter_that_is_newly_tuned()
    {
        var sweep = Read("[inflation, localization]", "method: [etkf, letkf], inflation: 1");

        Assert.Equal([true, false], sweep.Runs().Select(run => sweep.Tune.CellIdOf(run) == run.CellId));
    }

    [Theory]
    [InlineData("inflaton", "Did you mean 'inflation'?")]
    [InlineData("race", "Did you mean 'tuning: race'?")]
    [InlineData("seed", "the best is a mean over the seeds")]
    [InlineData("method", "'method' cannot be tuned")]
    [InlineData("params", "no grid has 'params'")]
    [InlineData("param_u", "no model or method of this sweep declares the parameter 'u'")]
    [InlineData("localization\nfigures: {x: T, where: {localization: 4}}", "'localization' is tuned")]
    public void Slip_is_refused_with_its_cure(string tune, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => Read(tune, Local)).Message);

    [Theory]
    [InlineData("[inflation, localization]", "method: letkf", "'localization' is tuned, but no run is given values")]
    [InlineData("q", "method: etkf, q: [0.1, 0.2]", "'q' is tuned, but it changes the truth")]
    [InlineData("u", "method: etkf, model: own, params: {u: [1, 2]}", "'param_u' is tuned, but it changes the truth")]
    public void Tuning_that_cannot_find_a_better_filter_gets_a_warning(string tune, string grid, string warning)
    {
        var sweep = Read(tune, grid);

        Assert.Contains(warning, Assert.Single(SweepWarnings.OnKeys(sweep).Concat(SweepWarnings.OnPrograms(sweep))));
    }

    private static Sweep Read(string tune, string grid) =>
        Sample.Sweep($"tune: {tune}\ngrid: {{{grid}}}").BindAll(Programs);
}
