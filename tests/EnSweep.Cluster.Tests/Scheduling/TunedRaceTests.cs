using EnSweep.Cluster.Tests.Simulation;
using EnSweep.Cluster.Tests.Support;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;

namespace EnSweep.Cluster.Tests.Scheduling;

public class TunedRaceTests
{
    private static readonly Sweep Grid = Sweeps.Of(
        "s",
        cycles: 105_000,
        "method: letkf, inflation: {from: 1, to: 1.22, step: 0.02}, localization: {from: 1, to: 8}",
        "tuning: race\ntune: [inflation, localization]");

    [Fact]
    public void Race_is_over_all_that_is_tuned()
    {
        var world = new World();
        world.Submit(Grid);
        world.AddWorker(slots: 8, speed: 5000);

        while (!world.IsDone)
            world.Time.RunFor(1);

        var pruned = world.Disks["s"].Rows.Values.Where(row => row.Status == AttemptStatus.Pruned).ToList();
        Assert.InRange(pruned.Count, 96 - 7, 95);
        Assert.All(pruned, row => Assert.Matches(@"above inflation 1.1\d?, localization \d after", row.Reason));
    }
}
