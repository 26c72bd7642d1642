using EnSweep.Experiments.Sweeps;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Sweeps;

public class SweepWarningTests
{
    [Theory]
    [InlineData("method: enkf-det, localization: 4", "localization")]
    [InlineData("method: ienkf-q, epsilon: 0.1", "epsilon")]
    [InlineData("method: ienkf-q, model: lorenz63, forcing: 9", "forcing")]
    [InlineData("method: mine, tolerance: 0.1", "tolerance")]
    public void Key_that_applies_to_no_run_is_named_with_its_line(string grid, string key) => Assert.StartsWith(
        $"sweep.yaml:2: '{key}' applies to no run",
        Assert.Single(SweepWarnings.OnKeys(Sample.Sweep($"cycles: 5\ngrid: {{{grid}}}"))));

    [Fact]
    public void Key_that_applies_to_some_runs_gets_no_warning()
    {
        Assert.Empty(SweepWarnings.OnKeys(Sample.Sweep("grid: {method: [enkf-det, local-ienkf-q], localization: 4}")));
        Assert.Empty(BuiltInSweeps.Names.SelectMany(name => SweepWarnings.OnKeys(SweepFiles.Load(name))));
    }

    [Theory]
    [InlineData("m: [3, 4]", 1e5, true)]
    [InlineData("m: 3, noise: c.csv", 1.0, true)]
    [InlineData("m: 3", 900.0, false)]
    [InlineData("m: 4", 1e5, false)]
    [InlineData("m: 3, q: 0", 1e5, false)]
    [InlineData("m: 3, noise: c.csv", null, false)]
    public void Small_ensemble_on_variables_far_apart_needs_scales(string grid, double? disparity, bool warns)
    {
        var sweep = Sample
            .Sweep($"grid: {{method: ienkf-q, model: own, {grid}}}", ("c.csv", Sample.Diagonal(1, 0, 1e-7)))
            .BindAll([new ProgramIdentity("own", "1", 3) { Disparity = disparity }]);

        Assert.Equal(warns ? 1 : 0, SweepWarnings.OnPrograms(sweep).Count(warning => warning.Contains("scales=")));
    }
}
