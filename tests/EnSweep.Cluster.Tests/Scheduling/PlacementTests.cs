using CsCheck;
using EnSweep.Cluster.Tests.Simulation;
using EnSweep.Cluster.Tests.Support;
using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Programs;
using EnSweep.Storage.Ledgers;

namespace EnSweep.Cluster.Tests.Scheduling;

public sealed class PlacementTests
{
    private static readonly Gen<(int Slots, int Speed)[]> Nodes =
        Gen.Select(Gen.Int[1, 6], Gen.Int[50, 2000]).Array[1, 5];

    [Fact]
    [Trait("Tier", "Slow")]
    public void No_slot_idles_while_a_run_waits_whatever_the_sizes_and_speeds() => Sample(1, 40, (nodes, runs) =>
    {
        var world = new World();
        world.Submit(Sweeps.Seeds("s", runs, cycles: 3000));
        foreach (var (index, node) in nodes.Index())
            world.Time.After(index, () => world.AddWorker(node.Slots, node.Speed));

        // A moment for the round trips, and for a recalled run to end its slice and store its checkpoint.
        const double Moment = 0.25;
        for (double lastFullUse = 0; !world.IsDone; world.Time.RunFor(Moment / 3))
        {
            var wanted = Math.Min(runs - world.Disks["s"].Rows.Count, world.Workers.Sum(worker => worker.Offer.Slots));
            if (world.Workers.Sum(worker => worker.Running.Count()) >= wanted)
                lastFullUse = world.Time.Now;
            Assert.InRange(world.Time.Now - lastFullUse, 0, Moment);
        }
    });

    [Fact]
    [Trait("Tier", "Slow")]
    public void Without_faults_each_cycle_is_computed_once_and_counts_add_up() => Sample(0, 3, (nodes, restarts) =>
    {
        var sweep = Sweeps.Of("s", 3000, "method: enkf-det, T: [1, 2]", $"restarts: {restarts}");
        var world = new World { Fate = new Fate(divergence: 0.4) };
        world.Submit(sweep);
        foreach (var node in nodes)
            world.AddWorker(node.Slots, node.Speed);

        world.Time.RunUntil(() => world.IsDone);

        var attempts = sweep.Runs().SelectMany(run => world.Fate.Attempts(run, restarts)).ToList();
        var progress = world.Scheduler!.Find("s")!.Progress;
        Assert.Equal(attempts.Sum(attempt => attempt.Progress.Cycles), world.Workers.Sum(worker => worker.Cycles));
        Assert.Equal(
            new RunTotals(30, 30, attempts.Count(row => row.Status == AttemptStatus.Diverged), 0, 0), progress.Totals);
        Assert.Equal(1, progress.Fraction, 1e-9);
    });

    [Fact]
    public void Longest_runs_start_first()
    {
        var world = new World();
        world.Submit(Sweeps.Of("s", 3000, "method: ienkf-q, T: [2, 9, 1, 5], inflation: 1.1"));
        world.AddWorker(slots: 1, speed: 1000);

        world.Time.RunUntil(() => world.IsDone);

        Assert.Equal([9, 5, 2, 1], world.Disks["s"].Rows.Values.Select(row => row.Run.Get(Catalog.T)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(16)]
    public void Small_sweep_does_not_wait_for_a_large_one_whose_runs_take_days(int slots)
    {
        var world = new World();
        world.Submit(Sweeps.Seeds("large", 100, Sweeps.Endless));
        world.AddWorker(slots, speed: 1000);
        world.Time.RunFor(100);

        // Ten seconds of work for each slot, so twenty with half of them.
        world.Submit(Sweeps.Seeds("small", 100 * slots, cycles: 100));

        Assert.True(world.Time.RunUntil(() => world.IsOver("small"), limit: 125));
        world.Time.RunFor(1);
        Assert.Equal(slots, world.Workers[0].Running.Count());
    }

    [Fact]
    public void Large_sweeps_settle_on_equal_shares_and_then_leave_each_other_alone()
    {
        var world = new World();
        world.AddWorker(slots: 8, speed: 1000);
        world.AddWorker(slots: 4, speed: 500);
        foreach (var name in new[] { "a", "b", "c" })
        {
            world.Submit(Sweeps.Seeds(name, 50, Sweeps.Endless));
            world.Time.RunFor(10);
        }

        var tickets = world.Workers.SelectMany(worker => worker.Running).Select(order => order.Ticket).ToList();
        world.Time.RunFor(100);

        Assert.Equal([4, 4, 4], tickets.CountBy(ticket => ticket.Sweep).Select(count => count.Value));
        Assert.Equal(tickets, world.Workers.SelectMany(worker => worker.Running).Select(order => order.Ticket));
    }

    [Fact]
    public void Node_gets_only_runs_whose_model_it_has_at_that_version()
    {
        ProgramIdentity wanted = new("own", "2", 8), older = new("own", "1", 8);
        var world = new World();
        world.Submit(Sweeps.Of("s", 1000, "method: enkf-det, model: [own, lorenz96]").Bind([wanted]));
        world.AddWorker(slots: 2, speed: 1000);
        world.AddWorker(slots: 2, speed: 1000, has: older);
        world.Time.RunFor(60);
        Assert.Equal(15, world.Disks["s"].Rows.Count);

        world.AddWorker(slots: 1, speed: 1000, address: "able", has: wanted);
        world.Time.RunUntil(() => world.IsDone);

        Assert.All(
            world.Disks["s"].Rows.Values,
            row => Assert.Equal(row.Run.Get(Catalog.Model) == "own", row.Progress.Node == "able"));
    }

    [Fact]
    public void Time_left_is_right_at_a_steady_pace()
    {
        var world = new World();
        world.Submit(Sweeps.Seeds("s", 100, cycles: 8000));
        world.AddWorker(slots: 2, speed: 1000);

        world.Time.RunFor(100);

        Assert.Equal(300, world.Scheduler!.Find("s")!.Progress.SecondsLeft!.Value, tolerance: 20);
    }

    /// <summary>Checks seeded random clusters, each with a number from the range.</summary>
    private static void Sample(int from, int to, Action<(int Slots, int Speed)[], int> check)
    {
        var random = new PCG(1, 4);
        for (var sample = 0; sample < 200; sample++)
            check(Nodes.Generate(random, null, out _), Gen.Int[from, to].Generate(random, null, out _));
    }
}
