using EnSweep.Cluster.Tests.Simulation;
using EnSweep.Cluster.Tests.Support;
using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;

namespace EnSweep.Cluster.Tests.Scheduling;

public sealed class LostNodeTests
{
    private readonly World _world = new();

    private IEnumerable<Attempt> Rows => _world.Disks["s"].Rows.Values;

    [Fact]
    public void Dead_nodes_run_resumes_within_twelve_seconds_and_loses_one_checkpoint_interval_at_most()
    {
        _world.Submit(Sweeps.Seeds("s", 1, cycles: 100_000));
        var first = _world.AddWorker(slots: 1, speed: 1000);
        _world.Time.RunFor(30);
        var second = _world.AddWorker(slots: 1, speed: 1000);

        first.IsAlive = false;
        _world.Time.RunFor(12);

        Assert.InRange(Assert.Single(second.Running).From!.Progress.Cycles, 26_000, 30_000);
    }

    [Fact]
    public void Resumed_run_is_not_overtaken_by_a_shorter_one_while_its_checkpoint_is_read()
    {
        _world.Submit(Sweeps.Of("s", 100_000, "method: ienkf-q, T: [9, 1, 2], inflation: 1.1"));
        var first = _world.AddWorker(slots: 1, speed: 1000);
        _world.Time.RunFor(5);
        first.Leave();
        _world.Time.RunFor(1);

        var second = _world.AddWorker(slots: 1, speed: 1000);
        _world.Time.RunFor(5);

        Assert.Equal(9, Assert.Single(second.Running).Run.Get(Catalog.T));
    }

    [Fact]
    public void Node_that_went_on_while_the_coordinator_was_away_keeps_its_run()
    {
        _world.Submit(Sweeps.Seeds("s", 1, cycles: 100_000));
        var holder = _world.AddWorker(slots: 1, speed: 1000);
        _world.Time.RunFor(10);
        _world.CrashCoordinator();
        holder.IsCutOff = true;
        _world.Time.RunFor(50);

        // Another node is first to find the new coordinator, and is given the run from its old checkpoint.
        _world.StartCoordinator();
        var early = _world.AddWorker(slots: 1, speed: 1000);
        _world.Time.RunFor(3);
        Assert.Single(early.Running);
        holder.Rejoin();
        _world.Time.RunFor(3);

        Assert.Empty(early.Running);
        Assert.True(_world.Time.RunUntil(() => _world.IsDone, limit: 101));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 4)]
    [InlineData(3, 8)]
    public void Run_that_kills_its_node_fails_after_four_deaths_and_its_neighbours_complete(int nodes, int slots)
    {
        static bool IsKiller(RunSpec run) => run.Get(Catalog.Seed) == 3;
        _world.Submit(Sweeps.Seeds("s", 30, cycles: 20_000));
        _world.Time.Every(2, () =>
        {
            while (_world.Workers.Count(worker => worker.IsAlive) < nodes)
                _world.AddWorker(slots, speed: 1000, diesOf: IsKiller);
            return true;
        });

        Assert.True(_world.Time.RunUntil(() => _world.IsDone, limit: 2000));

        Assert.Equal(29, Rows.Count(row => row.Status == AttemptStatus.Completed));
        var failed = Assert.Single(Rows, row => row.Status == AttemptStatus.Failed);
        Assert.True(IsKiller(failed.Run));
        Assert.Contains("its node died 4 times", failed.Reason);

        // One that dies before its first inventory with the run, or with the run next in line, accuses others or none.
        Assert.InRange(_world.Workers.Count(worker => !worker.IsAlive), 4, 6);
    }

    [Theory]
    [InlineData("killed", 5)]
    [InlineData("terminated", 0.5)]
    public void Nodes_that_are_preempted_again_and_again_fail_no_run(string how, double lifetime)
    {
        _world.Submit(Sweeps.Seeds("s", 2, cycles: 100_000));
        for (var round = 0; round < 12; round++)
        {
            var worker = _world.AddWorker(slots: 1, speed: 1000);
            _world.Time.RunFor(lifetime);
            if (how == "killed")
                worker.IsAlive = false;
            else
                worker.Leave();
            _world.Time.RunFor(12);
        }

        _world.AddWorker(slots: 1, speed: 1000);
        _world.Time.RunUntil(() => _world.IsDone);

        Assert.Equal([AttemptStatus.Completed, AttemptStatus.Completed], Rows.Select(row => row.Status));
    }

    [Fact]
    public void Node_that_keeps_dropping_off_the_network_fails_no_run()
    {
        _world.Submit(Sweeps.Seeds("s", 1, cycles: 1000));
        var worker = _world.AddWorker(slots: 1, speed: 0.01);
        for (var round = 0; round < 8; round++)
        {
            _world.Time.RunFor(2);
            worker.IsCutOff = true;
            _world.Time.RunFor(12);
            worker.Rejoin();
        }

        Assert.Empty(Rows);
    }

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData(8, 100)]
    [InlineData(2, 100)]
    [InlineData(2, 3)]
    public void With_a_death_every_few_seconds_newcomers_work_at_once_and_no_run_is_blamed(int interval, int runs)
    {
        _world.Submit(Sweeps.Seeds("s", runs, Sweeps.Endless));
        for (var worker = 0; worker < 12; worker++)
            _world.AddWorker(slots: 1, speed: 1000);
        _world.Time.RunFor(10.3);

        for (var death = 0; death < 500; death++)
        {
            _world.Workers[death].IsAlive = false;
            var newcomer = _world.AddWorker(slots: 1, speed: 1000);
            _world.Time.RunFor(0.1);
            Assert.True(runs < 12 || newcomer.Running.Any());
            _world.Time.RunFor(interval - 0.1);
        }

        Assert.Empty(Rows);
    }

    [Fact]
    public void Full_disk_pauses_the_runs_and_acknowledges_nothing_until_there_is_room()
    {
        _world.Submit(Sweeps.Seeds("s", 4, cycles: 100_000));
        var worker = _world.AddWorker(slots: 2, speed: 1000);
        _world.Time.RunFor(10);

        _world.Disks["s"].IsFull = true;
        _world.Time.RunFor(60);

        Assert.Empty(worker.Running);
        Assert.Equal(4, worker.Undelivered);
        Assert.InRange(worker.Cycles - _world.Disks["s"].Checkpoints.Values.Sum(c => c.Progress.Cycles), 1, 2 * 10_000);

        _world.Disks["s"].IsFull = false;
        _world.Time.RunUntil(() => _world.IsDone);
        Assert.Equal(400_000, worker.Cycles);
    }
}
