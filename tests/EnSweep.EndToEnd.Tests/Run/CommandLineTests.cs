using EnSweep.EndToEnd.Tests.Support;
using static EnSweep.EndToEnd.Tests.Support.EnSweepProcess;

namespace EnSweep.EndToEnd.Tests.Run;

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
    [InlineData("run -", "sweep:1: the file is empty")]
    [InlineData("init figure1", "no built-in sweep 'figure1'")]
    public async Task Bad_input_gets_one_line_and_exit_code_2_and_nothing_is_written(string arguments, string message)
    {
        _scratch.Write("typo.yaml", "grid:\n  method: ienkf-q\n  inflaton: 1.1\n");
        _scratch.Write("model.yaml", "grid: {method: ienkf-q, model: lorenz9}");

        var outcome = await RunProgramAsync([.. CommandLine, .. arguments.Split(' ')], _scratch.Root);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, Assert.Single(outcome.Errors.TrimEnd().Split('\n')));
        Assert.Equal(2, Directory.GetFileSystemEntries(_scratch.Root).Length);
    }

    [Fact]
    public async Task File_that_init_prints_can_be_planned()
    {
        var file = _scratch.Write("mine.yaml", (await RunAsync("init", "fig1")).Succeeded());

        var plan = (await RunAsync("plan", file)).Succeeded();

        Assert.StartsWith("fig1: 750 runs in 50 cells, each 100,000 cycles after a spin-up of 5,000\n", plan);
        Assert.Matches(@"estimate: [\d.]+ core-hours", plan);
    }

    [Fact]
    public async Task Help_and_version_describe_the_program()
    {
        Assert.Matches(@"^\d+\.\d+\.\d+", (await RunAsync("--version")).Succeeded());
        Assert.Matches(@"(?s)run .*plan .*init .*query ", (await RunAsync("--help")).Succeeded());
        Assert.Contains("--tuning <exhaustive|race>", (await RunAsync("run", "--help")).Succeeded());
    }
}
