using System.Diagnostics;
using EnSweep.Cluster.Scheduling;
using EnSweep.Cluster.Wire;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Programs;

namespace EnSweep.Cluster.Tests.Simulation;

/// <summary>The real scheduler, with simulated workers, network and disks. A seed decides all that happens.</summary>
internal sealed class World
{
    private readonly Dictionary<string, SweepPlan> _plans = [];
    private readonly Dictionary<string, SimulatedWorker> _atAddress = [];
    private long _coordinators;
    private double _busyUntil;

    public World(int seed = 0)
    {
        Random = new Random(seed);
        StartCoordinator();
        Time.Every(1, () =>
        {
            Scheduler?.Tick();
            return true;
        });
    }

    public EventQueue Time { get; } = new();

    public Random Random { get; }

    public Fate Fate { get; init; } = new();

    /// <summary>How many times longer than usual a run's cycles take.</summary>
    public Func<RunSpec, double> Length { get; init; } = _ => 1;

    /// <summary>Null while the coordinator is down.</summary>
    public Scheduler? Scheduler { get; private set; }

    public List<SimulatedWorker> Workers { get; } = [];

    public Dictionary<string, SimulatedDisk> Disks { get; } = [];

    /// <summary>Seconds that a message takes each way.</summary>
    public double Latency { get; init; } = 0.001;

    public double CommitSeconds { get; init; } = 0.03;

    /// <summary>The share of messages that are lost; as many are doubled, and as many held up for seconds.</summary>
    public double Mishap { get; set; }

    /// <summary>Seconds that the coordinator spends on a message, one at a time.</summary>
    public Func<IMessage, double> Effort { get; init; } = _ => 0;

    /// <summary>
    /// Whether the time that the scheduler really takes is added to that. It makes the world depend on the machine.
    /// </summary>
    public bool CountsRealTime { get; init; }

    /// <summary>Seconds of messages that wait for the coordinator.</summary>
    public double Backlog => Math.Max(0, _busyUntil - Time.Now);

    /// <summary>Called when a worker is told that it may forget a report.</summary>
    public Action<Report>? Acknowledged { get; set; }

    public bool IsDone => _plans.Keys.All(IsOver);

    public bool IsOver(string sweep) => Scheduler?.Find(sweep) is { IsOver: true } && Disks[sweep].IsIdle;

    public void Submit(params Sweep[] sweeps)
    {
        var name = sweeps[0].Name;
        Disks.TryAdd(name, new SimulatedDisk(Time, CommitSeconds));
        Follow(name, _plans[name] = SweepPlan.Of(sweeps), retryFailed: true);
    }

    public SimulatedWorker AddWorker(
        int slots, double speed, string? address = null, Func<RunSpec, bool>? diesOf = null, ProgramIdentity? has = null)
    {
        var id = $"node{Workers.Count}";
        var offer = new Offer(id, address ?? id, $"{address ?? id}/{id}", slots, has is null ? [] : [has]);
        var worker = new SimulatedWorker(this, offer, run => speed / Length(run)) { DiesOf = diesOf ?? (_ => false) };
        _atAddress[offer.Address] = worker;
        Workers.Add(worker);
        worker.Start();
        return worker;
    }

    public void CrashCoordinator()
    {
        Scheduler = null;
        foreach (var disk in Disks.Values)
            disk.Crash();
    }

    public void StartCoordinator()
    {
        Scheduler = new Scheduler(Send, ++_coordinators << 32);
        foreach (var (name, plan) in _plans)
            Follow(name, plan, retryFailed: false);
    }

    public void Send(SimulatedWorker from, IMessage message)
    {
        var scheduler = Scheduler;
        Carry(from, () =>
        {
            _busyUntil = Math.Max(_busyUntil, Time.Now) + Effort(message);
            Time.After(_busyUntil - Time.Now, () =>
            {
                if (scheduler != Scheduler)
                    return;
                var started = Stopwatch.GetTimestamp();
                if (message is Heartbeat heartbeat)
                    scheduler?.Hear(heartbeat);
                else
                    scheduler?.Record((Report)message);
                if (CountsRealTime)
                    _busyUntil = Math.Max(_busyUntil, Time.Now) + Stopwatch.GetElapsedTime(started).TotalSeconds;
            });
        });
    }

    private void Send(RunOrder order)
    {
        var worker = _atAddress[order.Shard.Split('/')[0]];
        Carry(worker, () =>
        {
            if (worker.IsAlive && !worker.IsDeaf && worker.Offer.Shard == order.Shard)
                worker.Receive(order);
        });
    }

    private void Follow(string name, SweepPlan plan, bool retryFailed) =>
        Scheduler!.Follow(
            Scheduler.Find(name) ?? new SweepJob(name, Disks[name], Disks[name].Read()), plan, retryFailed);

    private void Carry(SimulatedWorker worker, Action arrive)
    {
        if (!worker.IsAlive || worker.IsCutOff || Random.NextDouble() < Mishap)
            return;

        Time.After(Random.NextDouble() < Mishap ? 15 * Random.NextDouble() : Latency, arrive);
        if (Random.NextDouble() < Mishap)
            Time.After(15 * Random.NextDouble(), arrive);
    }
}
