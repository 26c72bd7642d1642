using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Own;

/// <summary><c>ensweep run</c> with an external model.</summary>
public sealed class ModelRunTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string Pids => _scratch["pids"];

    private string Results => _scratch["out"];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Crash_fails_its_own_run_with_the_programs_stderr_and_spares_the_others()
    {
        await EnSweepProcess.RunAsync(Run("T: [1, 2, 3]", 20, "fault=crash", "steps=2"));

        Assert.Equal(
            ["T,status,quotes", "1,completed,", "2,failed,true", "3,completed,"],
            await EnSweepProcess.QueryAsync(
                Results, "select T, status, reason like '%test model: crash%' as quotes from runs order by T"));
        await TestModel.AllHaveEnded(Pids);
    }

    [Fact]
    public async Task Output_that_is_not_finite_is_a_divergence()
    {
        (await InProcess.RunAsync(Run("T: 2", 20, "fault=nan", "steps=2", "after=5"))).Succeeded();

        Assert.Equal(
            ["status", "diverged"], await EnSweepProcess.QueryAsync(Results, "select distinct status from runs"));
    }

    [Fact]
    public async Task New_version_of_a_model_gets_runs_of_its_own()
    {
        foreach (var version in (string[])["a", "b"])
            (await InProcess.RunAsync(Run("T: 1", 20, $"version={version}"))).Succeeded();

        Assert.Equal(
            ["model_version,n", "a,8", "b,8"],
            await EnSweepProcess.QueryAsync(Results, "select model_version, n from runs order by 1"));
    }

    [Theory]
    [InlineData("lorenz2005")]
    [InlineData("kuramoto-sivashinsky")]
    public async Task Program_may_have_the_name_of_a_model_that_was_built_in_later(string name)
    {
        var flag = Run("T: 1", 20, "version=a")[^1].Replace("test=", $"{name}=", StringComparison.Ordinal);
        File.WriteAllText(
            _scratch["named.yaml"], $"cycles: 20\nspinup: 0\ngrid: {{model: {name}, method: etkf, inflation: 1.1}}");

        (await InProcess.RunAsync("run", _scratch["named.yaml"], "--out", Results, "--model", flag)).Succeeded();

        Assert.Equal(
            ["model,model_version,n,dt,status", $"{name},a,8,,completed"],
            await EnSweepProcess.QueryAsync(Results, "select model, model_version, n, dt, status from runs"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Hanging_model_and_its_child_do_not_outlive_a_kill_9_of_ensweep(bool leavesItsProcessGroup)
    {
        var arguments = Run("T: 1", 20, "fault=hang");
        if (leavesItsProcessGroup)
        {
            Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs Linux.");
            arguments[^1] = arguments[^1].Insert("test=".Length, $"{Machine.Require("timeout")} 3600 ");
        }

        using var ensweep = EnSweepProcess.Start([.. arguments, "--model-timeout", "3600"]);
        await Wait.Until(
            () => TestModel.Started(Pids).Length == 3, "the model hangs, with a child", () => ensweep.Errors);

        ensweep.Kill();

        await TestModel.AllHaveEnded(Pids);
    }

    [Fact]
    public async Task Ctrl_C_in_a_terminal_does_not_reach_the_model_or_fail_a_run()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Needs Linux.");
        string[] inOwnGroup = [Machine.Require("setsid"), "env", "--default-signal=INT", .. EnSweepProcess.CommandLine];
        using var ensweep = EnSweepProcess.StartProgram([.. inOwnGroup, .. Run("T: 1", 100_000_000)]);
        await Wait.Until(() => TestModel.Started(Pids).Length == 2, "the model computes", () => ensweep.Errors);

        (await EnSweepProcess.RunProgramAsync(["sh", "-c", $"kill -s INT -- -{ensweep.Id}"])).Succeeded();

        Assert.Equal(130, (await ensweep.ExitAsync()).ExitCode);
        Assert.Equal(2, TestModel.Started(Pids).Length);
        Assert.Equal(
            ["attempts", "0"], await EnSweepProcess.QueryAsync(Results, "select count(*) as attempts from runs"));
        await TestModel.AllHaveEnded(Pids);
    }

    [Theory]
    [InlineData("--model", "python3 ks.py", "a name and a command are needed")]
    [InlineData("--model", "Lorenz96=true", "'lorenz96' is a built-in model")]
    [InlineData("--model", "ks=no-such-program-anywhere", "did not start")]
    [InlineData("--model-timeout", "0", "--model-timeout cannot be '0'")]
    public async Task Bad_model_flag_is_bad_input(string flag, string value, string message)
    {
        var outcome = await InProcess.RunAsync("run", "quick", "--out", Results, flag, value);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors, StringComparison.Ordinal);
        Assert.False(Directory.Exists(Results));
    }

    private string[] Run(string keys, int cycles, params string[] settings) =>
    [
        "run",
        _scratch.Write(
            "sweep.yaml",
            $"cycles: {cycles}\nspinup: 0\ngrid: {{model: test, method: enkf-det, m: 10, inflation: 1.1, {keys}}}"),
        "--out", Results,
        "--threads", "1",
        "--model", $"test={TestModel.Command(["n=8", $"pids={Pids}", .. settings])}",
    ];
}
