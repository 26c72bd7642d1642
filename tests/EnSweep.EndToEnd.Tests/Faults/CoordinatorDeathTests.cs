namespace EnSweep.EndToEnd.Tests.Faults;

[Trait("Tier", "Slow")]
public sealed class CoordinatorDeathTests : IDisposable
{
    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData("KILL")]
    [InlineData("TERM")]
    public async Task Workers_compute_on_without_it_then_rejoin_and_deliver(string signal)
    {
        await _rig.StartAsync();
        var workers = await Task.WhenAll(_rig.AddBusyWorkerAsync(), _rig.AddBusyWorkerAsync());

        _rig.Coordinator.Process.Signal(signal);
        Assert.Equal(signal == "TERM", (await _rig.Coordinator.Process.ExitAsync()).ExitCode == 0);
        _rig.Release();
        foreach (var worker in workers)
        {
            // Each has the run that it was computing, and the one next in line.
            await _rig.Until(
                async () => await worker.MetricAsync("undelivered_results") == 2, "the worker has finished its runs");
            await _rig.Until(async () => await worker.MetricAsync("ready") == 0, "the worker knows that it is alone");
        }

        // With the brake on again, any row that appears was computed while there was no coordinator.
        _rig.Brake();
        await _rig.RestartCoordinatorAsync();

        await _rig.UntilClusterIsAsync(workers);
        await _rig.Until(() => _rig.Attempts().Count == 4, "the results are delivered");
        await _rig.FinishWithUndisturbedBitsAsync();
    }

    [Fact]
    public async Task One_cluster_remains_when_every_node_is_restarted_in_turn()
    {
        await _rig.StartAsync();
        var workers = await Task.WhenAll(_rig.AddBusyWorkerAsync(), _rig.AddBusyWorkerAsync());

        await workers[0].TerminateAsync();
        workers[0] = await _rig.AddWorkerAsync(port: workers[0].Port);
        _rig.Coordinator.Process.Kill();
        await _rig.RestartCoordinatorAsync();
        await _rig.UntilClusterIsAsync(workers);
        workers[1].Process.Kill();
        workers[1] = await _rig.AddWorkerAsync(port: workers[1].Port);

        await _rig.UntilClusterIsAsync(workers);
        await _rig.FinishWithUndisturbedBitsAsync();
    }
}
