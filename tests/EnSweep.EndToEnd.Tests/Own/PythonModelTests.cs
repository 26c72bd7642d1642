using System.Globalization;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using EnSweep.EndToEnd.Tests.Support;
using EnSweep.Experiments.Runs;
using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.EndToEnd.Tests.Own;

/// <summary>The Python module, the example and the walk-through in the docs. They need NumPy.</summary>
public sealed class PythonModelTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    /// <summary>
    /// DAPPER records 0.115 for this set-up, and gives 0.109 when it is run again. With so little inflation the filter
    /// now and then loses the truth, so the median of three seeds counts.
    /// </summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Kuramoto_Sivashinsky_with_the_ETKF_has_DAPPERs_error()
    {
        var example = Path.Combine(Machine.Repository, "examples", "kuramoto_sivashinsky");
        var sweep = Regex.Replace(File.ReadAllText(example + ".yaml"), @"method: \[.*", "method: enkf-det");
        sweep = Regex.Replace(sweep, @"inflation: \[.*", "inflation: 1.03\n  seed: [1, 2, 3]");

        await Run(sweep, "ks", example + ".py", "--cycles", "2500", "--spinup", "500");

        var rmse = (await EnSweepProcess.QueryAsync(_scratch["out"], "select median(rmse) from runs"))[1];
        Assert.InRange(double.Parse(rmse, CultureInfo.InvariantCulture), 0.9 * 0.109, 1.1 * 0.115);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public async Task Walk_through_in_the_docs_tunes_every_cell()
    {
        var script = _scratch.Write("ikeda.py", Python.Block("own-model.md", "python"));
        var sweep = Python.Blocks("own-model.md", "yaml").Single(block => !block.Contains("models:"));

        await Run(sweep, "ikeda", script, "--cycles", "100", "--spinup", "20");

        // The attractor is about 0.5 wide, which is the error of a filter that has lost the truth.
        Assert.Equal(
            ["tracking", "9"],
            await EnSweepProcess.QueryAsync(_scratch["out"], "select count(*) as tracking from best where rmse < 0.1"));
    }

    [Fact]
    public async Task Module_serves_steps_and_observations_though_the_model_prints()
    {
        const string Script = """
            def step(x):
                print("stepping")
                x *= 2
                return x[:, ::-1]
            serve(step, [1, 2, 3], observe=lambda x: x[:, :2] + 10, sites=[2, 0])
            """;
        using var host = (await Probe(Script)).NewHost();
        var loaded = host.Load("python");
        var (states, observed) = (new Ensemble(3, 2) { [0, 1] = 1, [1, 0] = 5 }, new Ensemble(2, 2));

        loaded.Model.Advance(states, steps: 3);
        loaded.Observations!.Observe(states, observed);

        Assert.Equal([1, 2, 3], loaded.InitialState);
        Assert.Equal((8, 40, 50, 10), (states[2, 1], states[1, 0], observed[1, 0], observed[0, 1]));
        Assert.Equal(2, ((ILocatedObservations)loaded.Observations).SiteOf(0));
    }

    [Fact]
    public async Task Version_follows_the_script_unless_it_is_given()
    {
        async Task<string> Version(string script) => (await Probe(script)).Programs[0].Version;

        Assert.NotEqual(await Version("serve(np.sin, [1])"), await Version("serve(np.cos, [1])"));
        Assert.Equal("3", await Version("serve(np.sin, [1], version=3)"));
    }

    [Fact]
    public async Task Version_covers_arguments_and_own_modules_and_is_the_hash_of_a_lone_script()
    {
        async Task<string> Version(string script, string arguments = "") =>
            (await Probe(script, arguments)).Programs[0].Version;
        const string Lone = "import json, numpy.linalg\nserve(np.sin, [1])";
        const string Importing = "import early\ndef step(x):\n    import late\nserve(step, [1])";

        var lone = await Version(Lone);
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(_scratch["model.py"])))[..12], lone);
        List<string> versions = [lone, await Version(Lone, "0.9"), await Version(Lone, "0.5")];
        foreach (var (early, late) in ((string, string)[])[("", ""), ("a = 1", ""), ("a = 1", "b = 2")])
        {
            _scratch.Write("early.py", early);
            _scratch.Write("late.py", late);
            versions.Add(await Version(Importing));
        }

        Assert.Distinct(versions);
    }

    [Fact]
    public async Task Script_that_imports_the_module_from_examples_is_still_a_lone_script()
    {
        var script = _scratch.Write("old.py", """
            import sys
            sys.path[1:1] = [r"HOME/examples"]
            import ensweep_model
            ensweep_model.serve(abs, [1])
            """.Replace("HOME", Machine.Repository));

        var catalog = ProgramLoader.Probe(
            [new("old", $"{await Python.With("numpy")} -B -E \"{script}\"")], TestContext.Current.CancellationToken);

        Assert.StartsWith(
            catalog.Programs[0].Version, Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(script))));
    }

    [Fact]
    public async Task Parameters_coordinates_and_scales_reach_the_model_and_the_filter()
    {
        var catalog = await Probe("""
            serve(lambda x, u, k: x * u + len(range(k)), [1, 2, 3], observe=lambda x, k: x[:, ::-1] + k,
                  parameters={"u": 0.9, "k": 1}, scales=[1, 10, 100], periods=[8, 0],
                  coordinates=[[0, 0], [1, 0], [2, 5]], observation_coordinates=[[7, 1], [6, 2], [5, 3]])
            """);
        var run = OwnSweep.Run("method: enkf-det, model: python, obs_stride: 2, params: {u: 3, k: 2}", catalog);
        using var host = catalog.NewHost();
        var system = SystemBuilder.SystemOf(run, SystemBuilder.ModelOf(run, host));
        var (states, observed) = (new Ensemble(3, 1) { [0, 0] = 1 }, new Ensemble(2, 1));

        system.Model.Advance(states, steps: 1);
        system.Observations.Observe(states, observed);

        Assert.Equal((5, 4, 7), (states[0, 0], observed[0, 0], observed[1, 0]));
        Assert.Equal([1, 10, 100], system.Scales!);
        Assert.Equal([8, 0], system.Geometry!.Periods);
        Assert.Equal([0, 0, 1, 0, 2, 5], system.Geometry.Variables.Cast<double>());
        Assert.Equal([7, 1, 5, 3], system.Geometry.Observations!.Cast<double>());
        Assert.Null(catalog.Programs[0].Disparity);
    }

    [Theory]
    [InlineData("[0, 1]", 0, 1)]
    [InlineData("[(0, 1), (-np.inf, 5)]", double.NegativeInfinity, 5)]
    public async Task Bounds_reach_the_filter(string bounds, double secondLower, double secondUpper)
    {
        var catalog = await Probe($"serve(np.sqrt, [1, 1], bounds={bounds})");
        var run = OwnSweep.Run("method: enkf-det, model: python", catalog);
        using var host = catalog.NewHost();

        var system = SystemBuilder.SystemOf(run, SystemBuilder.ModelOf(run, host));

        Assert.Equal([0, secondLower], system.Bounds!.Lower);
        Assert.Equal([1, secondUpper], system.Bounds.Upper);
    }

    [Theory]
    [InlineData("[1e5, 300, 0, 1e-6]", true)]
    [InlineData("np.sin(np.linspace(0, 50, 10000))", false)]
    public async Task Variables_far_apart_are_told_from_a_field_that_crosses_zero(string state, bool areApart) =>
        Assert.Equal(areApart, (await Probe($"serve(np.sin, {state})")).Programs[0].Disparity > 1000);

    [Theory]
    [InlineData("serve(np.sin, [1, 2], scales=[1, 0])", "a scale that is not positive")]
    [InlineData("serve(np.sin, [1, 2], bounds=[(0, 1), (1, 0)])", "lower bound of variable 2 must be below")]
    [InlineData("serve(np.sin, [1, 2], bounds=[0, 1, 2])", "bounds has the wrong size")]
    [InlineData("serve(np.sin, [1, 2], coordinates=[1, 2, 3])", "coordinates has the wrong size")]
    [InlineData("serve(np.sin, [1, 2], coordinates=[1, 2], periods=-1)", "Give a period for each")]
    [InlineData("serve(np.sin, [1], parameters={'u': [1, 2]})", "Give one number")]
    [InlineData("serve(np.sin, [1], parameters={'u': 1, 'U': 2})", "'U' twice")]
    [InlineData("serve_method(np.sin)", "is a method. Give it to --method.")]
    public async Task Mistake_in_what_is_declared_stops_the_command(string script, string cause) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync<BadInputException>(() => Probe(script))).Message);

    [Theory]
    [InlineData("serve(lambda x: x.T, [1, 2, 3])", "wrong size: shape (3, 2), where (2, 3) was due")]
    [InlineData("serve(lambda x: 1 / 0, [1, 2, 3])", "ZeroDivisionError")]
    [InlineData("serve(np.sin, np.random.rand(3))", "Seed its random numbers")]
    public async Task Mistake_in_the_script_is_named(string script, string cause)
    {
        using var host = (await Probe(script)).NewHost();

        var failure =
            Assert.Throws<ProgramFailedException>(() => host.Load("python").Model.Advance(new Ensemble(3, 2), 1));

        Assert.Contains(cause, failure.Message, StringComparison.Ordinal);
    }

    private async Task Run(string sweep, string name, string script, params string[] flags)
    {
        var file = _scratch.Write("sweep.yaml", sweep);
        var model = $"{name}={await Python.With("numpy")} \"{script}\"";
        var ended = await InProcess.RunAsync(["run", file, "--out", _scratch["out"], "--model", model, .. flags]);
        ended.Succeeded();
    }

    private async Task<ProgramCatalog> Probe(string script, string arguments = "") =>
        ProgramLoader.Probe([new("python", $"{await Python.Command(_scratch, "model.py", script)} {arguments}")]);
}
