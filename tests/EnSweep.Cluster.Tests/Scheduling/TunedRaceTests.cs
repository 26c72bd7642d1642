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
        "method: etkf, inflation: {from: 1, to: 1.22, step: 0.02}, assumed_q: {from: 1, to: 8}",
        "tuning: race\ntune: [inflation, assumed_q]");

    [Fact]
    public void Race_is_over_all_that_is_tuned()
    {
        var world = new World();
        world.Submit(Grid);
        world.AddWorker(slots: 8, speed: 5000);

        while (!world.IsDone)
            world.Time.RunFor(1);

        var pruned = world.Disks["s"].Rows.Values.Where(row => row.Status == AttemptStatus.Pruned).ToList();
        Assert.InRange(pruned.Count, 94, 95);
        Assert.All(pruned, row => Assert.Matches(@"above inflation 1.1\d?, assumed_q \d after", row.Reason));
    }

    [Fact]
    public void Race_is_never_over_with_runs_waiting_whatever_diverges()
    {
        for (var pattern = 0; pattern < 100; pattern++)
        {
            var grid = $"method: etkf, inflation: [1, 1.1, 1.2, 1.3], seed: {{from: {pattern + 1}, to: {pattern + 3}}}";
            var world = new World { Fate = new Fate(divergence: 0.1 * (pattern % 10)) };
            world.AddWorker(slots: 8, speed: 5000);

            // More restarts reopen runs that had diverged for good.
            foreach (var restarts in (int[])[0, 2])
            {
                world.Submit(Sweeps.Of("s", 7000 + pattern, grid, $"tuning: race\nrestarts: {restarts}"));
                Assert.True(world.Time.RunUntil(() => world.IsDone, limit: 1000));
                Assert.Equal((pattern, 12), (pattern, world.Scheduler!.Find("s")!.Progress.Totals.Done));
            }
        }
    }

    /// <summary>With many slots the last rounds leave most of them idle.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(32)]
    public void Time_left_is_within_a_factor_of_1_5_from_the_first_tenth_on(int slots)
    {
        var world = new World();
        world.Submit(Grid);
        world.AddWorker(slots, speed: 500);

        List<(double Now, double? Left)> readings = [];
        while (!world.IsDone)
        {
            world.Time.RunFor(1);
            readings.Add((world.Time.Now, world.Scheduler!.Find("s")!.Progress.SecondsLeft));
        }

        // What a node has done arrives up to a second late, which is all that the last seconds could show.
        var end = world.Time.Now;
        Assert.All(
            readings.Where(reading => reading.Now >= end / 10 && reading.Now < end - 30),
            reading => Assert.InRange(reading.Left!.Value / (end - reading.Now), 1 / 1.5, 1.5));
    }
}
