using System.Globalization;
using System.Text.RegularExpressions;
using EnSweep.EndToEnd.Tests.Support;
using EnSweep.Filters;
using EnSweep.Programs;

namespace EnSweep.EndToEnd.Tests.Own;

/// <summary>The Python module, the example and the walk-through in the docs. They need NumPy.</summary>
public sealed class PythonModelTests : IDisposable
{
    private const string Imports = "import numpy as np\nfrom ensweep_model import serve\n";

    private static readonly Lazy<Task<string?>> Found = new(FindPython);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    /// <summary>
    /// DAPPER records 0.115 for this set-up, and gives 0.109 when it is run again. With so little inflation the filter
    /// now and then loses the truth, so the median of three seeds counts.
    /// </summary>
    [Fact]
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
    public async Task Walk_through_in_the_docs_tunes_every_cell()
    {
        var page = File.ReadAllText(Path.Combine(Machine.Repository, "docs", "own-model.md"));
        string Block(string language) =>
            Regex.Match(page, $"```{language}\n(.*?)```", RegexOptions.Singleline).Groups[1].Value;

        var script = _scratch.Write("ikeda.py", Block("python"));

        await Run(Block("yaml"), "ikeda", script, "--cycles", "100", "--spinup", "20");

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

    [Theory]
    [InlineData("serve(lambda x: x.T, [1, 2, 3])", "wrong size: shape (3, 2), where (2, 3) was due")]
    [InlineData("serve(lambda x: 1 / 0, [1, 2, 3])", "ZeroDivisionError")]
    [InlineData("serve(np.sin, np.random.rand(3))", "Seed its random numbers")]
    public async Task Mistake_in_the_script_is_named(string script, string cause)
    {
        using var host = (await Probe(script)).NewHost();

        var failure =
            Assert.Throws<ProgramFailedException>(() => host.Load("python").Model.Advance(new Ensemble(3, 2), steps: 1));

        Assert.Contains(cause, failure.Message, StringComparison.Ordinal);
    }

    private static async Task<string> Python()
    {
        var python = await Found.Value;
        Assert.SkipWhen(python is null, "Needs a python3 with NumPy.");
        return python;
    }

    private static async Task<string?> FindPython()
    {
        foreach (var python in (string[])["python3", "/usr/bin/python3", "python"])
        {
            try
            {
                if ((await EnSweepProcess.RunProgramAsync([python, "-c", "import numpy"])).ExitCode == 0)
                    return python;
            }
            catch (System.ComponentModel.Win32Exception)
            {
                // There is no such program.
            }
        }

        return null;
    }

    private async Task Run(string sweep, string name, string script, params string[] flags)
    {
        var (file, model) = (_scratch.Write("sweep.yaml", sweep), $"{name}={await Python()} \"{script}\"");
        var ended = await EnSweepProcess.RunAsync(["run", file, "--out", _scratch["out"], "--model", model, .. flags]);
        ended.Succeeded();
    }

    private async Task<ProgramCatalog> Probe(string script) =>
        ExternalPrograms.Probe(
            [new ProgramCommand("python", $"{await Python()} \"{_scratch.Write("model.py", Imports + script)}\"")]);
}
