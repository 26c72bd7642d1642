using EnSweep.EndToEnd.Tests.Support;
using static EnSweep.EndToEnd.Tests.Support.EnSweepProcess;

namespace EnSweep.EndToEnd.Tests.Run;

[Collection(nameof(Alone))]
public sealed class CommandLineTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("run typo.yaml", "typo.yaml:3: unknown key 'inflaton'. Did you mean 'inflation'?")]
    [InlineData("run model.yaml", "model.yaml:1: unknown model 'lorenz9'. Did you mean 'lorenz96'?")]
    [InlineData("run quik", "Did you mean 'quick'?")]
    [InlineData("run quick --cycles 0", "--cycles cannot be '0'")]
    [InlineData("run quick --threads 0", "--threads cannot be 0")]
    [InlineData("run quick --out typo.yaml", "is not a folder")]
    [InlineData("run quick --fast", "'--fast'")]
    [InlineData("run quick --thread 2", "There is no flag '--thread'. Did you mean '--threads'?")]
    [InlineData("sumbit quick", "There is no command 'sumbit'. Did you mean 'submit'?")]
    [InlineData("cluster shwo", "There is no command 'shwo'. Use one of: show,")]
    [InlineData("run quick --method ienkf-q=true", "'ienkf-q' is a built-in method")]
    [InlineData("query .", "Required argument missing")]
    [InlineData("query . sql --format latx", "--format cannot be 'latx'. Did you mean 'latex'?")]
    [InlineData("query . sql --format latex --csv", "disagree")]
    [InlineData("completion csh", "no completion for 'csh'")]
    [InlineData("init figure1", "no built-in sweep 'figure1'")]
    public async Task Bad_input_gets_one_line_and_exit_code_2_and_nothing_is_written(string arguments, string message)
    {
        _scratch.Write("typo.yaml", "grid:\n  method: ienkf-q\n  inflaton: 1.1\n");
        _scratch.Write("model.yaml", "grid: {method: ienkf-q, model: lorenz9}");

        var outcome = await InProcess.RunInAsync(_scratch.Root, arguments.Split(' '));

        AssertRefused(outcome, message);
        Assert.Equal(2, Directory.GetFileSystemEntries(_scratch.Root).Length);
    }

    [Fact]
    public async Task Empty_standard_input_gets_one_line_and_exit_code_2_and_nothing_is_written()
    {
        var outcome = await RunProgramAsync([.. CommandLine, "run", "-"], _scratch.Root);

        AssertRefused(outcome, "sweep:1: the file is empty");
        Assert.Empty(Directory.GetFileSystemEntries(_scratch.Root));
    }

    [Theory]
    [InlineData("serve", "--data is missing. Give --data DIR, or set ENSWEEP_DATA.")]
    [InlineData("serve --data d --port 70000", "--port cannot be '70000'")]
    [InlineData("serve --data d --host 0.0.0.0", "0.0.0.0 is for --bind")]
    [InlineData("serve --data d --keys nowhere", "tls.crt: there is no such file")]
    [InlineData("worker --join http://127.0.0.1:7480", "Give the coordinator's HOST:PORT")]
    [InlineData("worker --join 127.0.0.1:0", "Give the coordinator's HOST:PORT")]
    [InlineData("status --server ftp://127.0.0.1", "Give a URL")]
    public async Task A_bad_flag_is_refused_with_its_cure_before_anything_is_written(string arguments, string message)
    {
        var outcome = await InProcess.RunInAsync(_scratch.Root, arguments.Split(' '));

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains(message, outcome.Errors);
        Assert.Empty(Directory.GetFileSystemEntries(_scratch.Root));
    }

    [Fact]
    public async Task File_that_init_prints_can_be_planned()
    {
        var file = _scratch.Write("mine.yaml", (await InProcess.RunAsync("init", "fig1")).Succeeded());

        var plan = (await InProcess.RunAsync("plan", file)).Succeeded();

        Assert.StartsWith("fig1: 750 runs in 50 cells, each 100,000 cycles after a spin-up of 5,000\n", plan);
        Assert.Matches(@"estimate: [\d.]+ core-hours", plan);
    }

    [Fact]
    public async Task Help_and_version_describe_the_program()
    {
        Assert.Matches(@"^\d+\.\d+\.\d+", (await RunAsync("--version")).Succeeded());
        Assert.Matches(@"(?s)run .*plan .*init .*query ", (await InProcess.RunAsync("--help")).Succeeded());
        Assert.Contains("--tuning <exhaustive|race>", (await InProcess.RunAsync("run", "--help")).Succeeded());
    }

    private static void AssertRefused(Outcome outcome, string message)
    {
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, Assert.Single(outcome.Errors.TrimEnd().Split('\n')));
    }
}
