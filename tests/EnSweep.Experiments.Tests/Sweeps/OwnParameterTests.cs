using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Sweeps;

public class OwnParameterTests
{
    private static readonly ProgramIdentity Model = new("map", "1", 2) { Parameters = [new("U", 0.9)] };

    private static readonly ProgramIdentity Method =
        new("mine", "1", 0) { Role = Role.Method, Parameters = [new("alpha", 1)] };

    [Fact]
    public void Parameter_multiplies_only_the_runs_whose_program_declares_it()
    {
        var runs = Runs("method: [enkf-det, mine], model: map, params: {u: 0.5, alpha: {from: 1, to: 2}}");

        Assert.Equal(
            [
                "enkf-det inflation=1 model=map n=2 param_U=0.5",
                "mine inflation=1 model=map n=2 param_alpha=1 param_U=0.5",
                "mine inflation=1 model=map n=2 param_alpha=2 param_U=0.5",
            ],
            runs.Select(run => run.ToString()));
        Assert.Equal(3, runs.DistinctBy(run => run.CellId).Count());
        Assert.Equal(runs.Select(run => run.Id), runs.Select(run => RunSpec.Decode(run.Encode()).Id));
    }

    [Fact]
    public void Identity_follows_the_value_whether_it_is_given_or_a_default()
    {
        string Id(string more, ProgramIdentity method) => Runs($"method: mine{more}", method).Single().Id;
        var doubled = Method with { Parameters = [new("alpha", 2)] };

        Assert.Equal(Id("", Method), Id(", params: {ALPHA: 1.0}", Method));
        Assert.NotEqual(Id("", Method), Id("", doubled));
        Assert.Equal(Id(", param_alpha: 2", Method), Id("", doubled));
        Assert.NotEqual(Id("", Method), Id("", Method with { Version = "2" }));
    }

    [Theory]
    [InlineData("method: mine, params: {alpah: 1}", "declares the parameter 'alpah'. Did you mean 'alpha'?")]
    [InlineData("method: enkf-det, params: {u: 1}", "sweep.yaml:1: no model or method of this grid declares")]
    [InlineData("method: mine, params: {q: 1}", "It is built in: move it out of 'params'")]
    [InlineData("method: mine, params: {alpha: big}", "'alpha' cannot be 'big'. Give a number.")]
    [InlineData("method: mine, params: {alpha: [1,5]}", "comma between digits")]
    [InlineData("method: mine, params: {'a b': 1}", "'a b' cannot name a parameter")]
    [InlineData("method: mine, params: 3", "such as 'u: [0.5, 0.9]'")]
    [InlineData("method: mine, params: {alpha: 1}, param_alpha: 2", "'param_alpha' is given twice")]
    [InlineData("method: mine, T: [1, 2], params: {alpha: {from: 1, to: 600000}}", "1,200,000 runs")]
    [InlineData("method: map", "unknown method 'map'")]
    [InlineData("method: mines", "Did you mean 'mine'? A method of your own needs --method mines=COMMAND.")]
    public void Slip_is_refused_with_its_cure(string grid, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => Runs(grid)).Message);

    [Fact]
    public void Name_that_model_and_method_share_or_that_only_a_figure_has_is_refused()
    {
        var clash = Assert.Throws<BadInputException>(
            () => Runs("method: mine, model: map", Method with { Parameters = [new("u", 1)] }));
        var figure = Assert.Throws<BadInputException>(
            () => Sample.Sweep("grid: {method: mine}\nfigures: {x: param_beta}").BindAll([Method]));

        Assert.Contains("the model 'map' and the method 'mine' both declare", clash.Message);
        Assert.StartsWith("sweep.yaml:2: no model or method of this sweep declares", figure.Message);
    }

    [Fact]
    public void Written_sweep_reads_back_with_its_parameters()
    {
        var sweep = Sample.Sweep("""
            grid: {method: mine, model: map, params: {u: [0.1, {from: 0.5, to: 0.7, step: 0.1}], alpha: true}}
            figures: {x: param_u, where: {param_alpha: 1}}
            """);
        var again = Sample.Sweep(sweep.ToYaml());
        List<string> Ids(Sweep each) => [.. each.BindAll([Model, Method]).Runs().Select(run => run.Id)];

        Assert.Equal((60, sweep.ToYaml()), (Ids(again).Count, again.ToYaml()));
        Assert.Equal(Ids(sweep), Ids(again));
    }

    private static List<RunSpec> Runs(string grid, ProgramIdentity? method = null) =>
        [.. Sample.Sweep($"grid: {{inflation: 1, {grid}}}").BindAll([Model, method ?? Method]).Runs()];
}
