namespace EnSweep.EndToEnd.Tests.Faults;

[Trait("Tier", "Slow")]
public sealed class NoAnswerTests : IDisposable
{
    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task Worker_that_has_waited_long_for_its_coordinator_says_so_and_still_joins()
    {
        await _rig.StartAsync();
        await _rig.Coordinator.TerminateAsync();
        var worker = await _rig.AddWorkerAsync();

        await _rig.Until(() => worker.Log.Contains("No answer"), "the worker complains");
        await _rig.RestartCoordinatorAsync();

        await _rig.UntilClusterIsAsync(worker);
        await _rig.FinishWithUndisturbedBitsAsync();
        Assert.DoesNotContain("Out of the cluster", worker.Log);
    }

    /// <summary>Answers on the worker's own connection are what gets lost when two connections cross.</summary>
    [Fact]
    public async Task Coordinator_answers_only_on_a_connection_that_it_opened()
    {
        await _rig.StartAsync();

        var worker = await _rig.AddUnreachableWorkerAsync();

        await _rig.Until(() => worker.Log.Contains("No answer") || worker.Log.Contains("Joined"), "the worker knows");
        Assert.DoesNotContain("Joined", worker.Log);
        await _rig.UntilClusterIsAsync();
    }
}
