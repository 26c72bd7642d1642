using System.Diagnostics;

namespace EnSweep.EndToEnd.Tests.Faults;

/// <summary>The <c>failover</c> benchmark measures how soon all this happens.</summary>
[Trait("Tier", "Slow")]
public sealed class ChurnTests : IDisposable
{
    private const int Workers = 3;

    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData(8)]
    [InlineData(2)]
    public async Task While_workers_keep_dying_newcomers_get_runs_and_the_dead_are_dropped(int secondsBetweenDeaths)
    {
        await _rig.StartAsync();
        List<Task<Member>> living = [.. Enumerable.Range(0, Workers).Select(_ => _rig.AddWorkerAsync())];
        var founders = await Task.WhenAll(living);
        await _rig.UntilClusterIsAsync(founders);
        HashSet<string> busy = [], dead = [];
        Stopwatch? sinceDeath = null;

        await _rig.Until(
            async () =>
            {
                var nodes = (await _rig.Coordinator.GetAsync("cluster"))["nodes"]!.AsArray()
                    .ToDictionary(node => (string)node!["address"]!, node => (int)node!["busy_slots"]!);
                busy.UnionWith(nodes.Keys.Where(address => nodes[address] > 0));

                // Only a member's death troubles the cluster, so on a slow machine the next waits until there is one.
                if (sinceDeath is not { Elapsed.TotalSeconds: var seconds } || seconds >= secondsBetweenDeaths)
                    await KillOldestIfAsync(nodes.ContainsKey);
                var newcomersAtWork = busy.Except(founders.Select(founder => founder.Address)).Count();
                return newcomersAtWork >= 2 && dead.Except(nodes.Keys).Count() >= 2;
            },
            "two newcomers have had a run, and two of the dead are gone");

        // A run that outlives four workers without reaching a checkpoint is taken for their killer.
        await _rig.UntilClusterIsAsync(await Task.WhenAll(living));
        await _rig.Coordinator.PostAsync("sweeps", Rig.Sweep);
        await _rig.FinishWithUndisturbedBitsAsync();
        Assert.DoesNotContain("Out of the cluster", _rig.Logs());

        async Task KillOldestIfAsync(Func<string, bool> isMember)
        {
            if (!living[0].IsCompleted || await living[0] is not { } oldest || !isMember(oldest.Address))
                return;
            oldest.Process.Kill();
            dead.Add(oldest.Address);
            living = [.. living[1..], _rig.AddWorkerAsync()];
            sinceDeath = Stopwatch.StartNew();
        }
    }
}
