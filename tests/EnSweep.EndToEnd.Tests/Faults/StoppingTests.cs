using EnSweep.EndToEnd.Tests.Service;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Faults;

[Trait("Tier", "Slow")]
public sealed class StoppingTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("TERM", "TERM", 0)]
    [InlineData("TERM", "INT", 0)]
    [InlineData("INT", "INT", 130)]
    public async Task Only_a_second_Ctrl_C_cuts_the_hand_over_short(string first, string second, int exitCode)
    {
        Machine.RequireSignals();
        using var server = await Node.ServeAsync(_scratch["data"], threads: 0);
        await server.SubmitAsync(Sweeps.Endless("long"));

        // A shell's background jobs, a CI run among them, pass on an ignored SIGINT.
        string[] withInterrupts = OperatingSystem.IsLinux() ? ["env", "--default-signal=INT"] : [];
        using var worker = await Node.WatchAsync(EnSweepProcess.StartProgram(
        [
            .. withInterrupts, .. EnSweepProcess.CommandLine,
            "worker", "--join", server.Address, "--threads", "1", "--http-port", "0",
        ]));
        await server.UntilAsync("cluster", reply => (int)reply["running_runs"]! == 1);

        // This holds the hand-over up, so that the second signal is sure to strike during it.
        server.Process.Signal("STOP");
        worker.Process.Signal(first);
        await Wait.Until(() => HasStoppedServingAsync(worker), "the worker is leaving");
        worker.Process.Signal(second);
        if (exitCode == 0)
            server.Process.Signal("CONT");

        var outcome = await worker.Process.ExitAsync();
        Assert.Equal((exitCode, exitCode == 0), (outcome.ExitCode, outcome.Errors.Contains("Leaving")));
    }

    [Fact]
    public async Task A_worker_told_to_exit_when_idle_stays_while_it_computes()
    {
        using var server = await Node.ServeAsync(_scratch["data"], threads: 0);
        var (model, brake) = (Own.TestModel.Command("n=8", $"slow={_scratch["brake"]}"), _scratch.Write("brake", ""));
        await server.SubmitAsync(Rig.Sweep);
        await server.UntilReadyAsync();
        using var worker = EnSweepProcess.Start(
            "worker", "--join", server.Address, "--threads", "1", "--model", $"test={model}", "--exit-when-idle", "15");
        await server.UntilAsync("cluster", reply => (int)reply["running_runs"]! == 1);

        await Task.Delay(TimeSpan.FromSeconds(16), TestContext.Current.CancellationToken);
        File.Delete(brake);

        Assert.Contains("Idle for 15 s", (await worker.ExitAsync()).Errors);
        Assert.Equal("done", (string?)(await server.GetAsync("sweeps/s"))["state"]);
    }

    private static async Task<bool> HasStoppedServingAsync(Node node)
    {
        try
        {
            await node.Http.GetStringAsync("healthz");
            return false;
        }
        catch (HttpRequestException)
        {
            return true;
        }
    }
}
