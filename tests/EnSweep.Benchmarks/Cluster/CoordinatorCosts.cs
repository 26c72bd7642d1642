using System.Diagnostics;
using EnSweep.Cluster;
using EnSweep.Filters;
using EnSweep.Programs;

namespace EnSweep.Benchmarks.Cluster;

/// <summary>CPU seconds of a real <c>serve</c> process, in all its threads.</summary>
/// <param name="Run">
/// For a run: its assignment, its result, the commit, the acknowledgement and its share of the tables.
/// </param>
/// <param name="Checkpoint">For a checkpoint at n = 40, m = 20, with its slot's share of the inventories.</param>
/// <param name="NodeSecond">For each second that a worker is a member.</param>
internal sealed record CoordinatorCosts(double Run, double Checkpoint, double NodeSecond)
{
    private const int Workers = 8, SlotsEach = 64;

    private static readonly TimeSpan Window = TimeSpan.FromSeconds(20);

    /// <summary>
    /// The workers live in this process. To store many checkpoints on few cores, their model mostly sleeps.
    /// </summary>
    public static CoordinatorCosts Measure()
    {
        using var bench = new Bench();
        var coordinator = bench.Serve();
        var settings =
            new NodeSettings { Threads = SlotsEach, Programs = new([new("sleepy", "1", 40)], () => new Sleepy()) };
        var empty = Load(coordinator, () => 0).Cpu;

        var workers = Enumerable.Range(0, Workers)
            .Select(_ => WorkerNode.StartAsync(settings, bench.CoordinatorAddress).Result)
            .ToList();
        Bench.Until(() => workers.TrueForAll(worker => worker.IsReady));
        var idle = Load(coordinator, () => 0).Cpu;

        bench.Post("sweeps", Sweep("long", cycles: 1_000_000_000, runs: Workers * SlotsEach));
        Bench.Until(() => workers.Sum(worker => worker.Counters.BusySlots) == Workers * SlotsEach);
        var checkpointing = Load(coordinator, () => 0).Cpu;
        bench.Post("sweeps/long/cancel");

        bench.Post("sweeps", Sweep("s", cycles: 1, runs: 100_000));
        var (running, runsPerSecond) = Load(coordinator, bench.Rows);
        Task.WaitAll(workers.Select(worker => worker.DisposeAsync().AsTask()));

        var checkpointsPerSecond = Workers * SlotsEach / new Timeouts().CheckpointInterval.TotalSeconds;
        return new(
            (running - idle) / runsPerSecond,
            (checkpointing - idle) / checkpointsPerSecond,
            Math.Max(0, idle - empty) / Workers);
    }

    private static string Sweep(string name, int cycles, int runs) => $"name: {name}\ncycles: {cycles}\nspinup: 0\n"
        + $"grid: {{method: enkf-rand, model: sleepy, inflation: 1.1, seed: {{from: 1, to: {runs}}}}}";

    /// <summary>
    /// The process's CPU seconds and the growth of a count, each for one second, once they have settled.
    /// </summary>
    private static (double Cpu, double Rate) Load(Process process, Func<int> count)
    {
        Thread.Sleep(Window);
        process.Refresh();
        var (cpu, before, clock) = (process.TotalProcessorTime, count(), Stopwatch.StartNew());
        Thread.Sleep(Window);
        process.Refresh();
        return ((process.TotalProcessorTime - cpu) / clock.Elapsed, (count() - before) / clock.Elapsed.TotalSeconds);
    }

    private sealed class Sleepy : IProgramHost, IModel
    {
        private readonly Lorenz96 _model = new(40, 8, 0.05);

        public int Size => 40;

        public LoadedModel Load(string name, IReadOnlyDictionary<string, double>? parameters) =>
            new(this, [.. Enumerable.Repeat(8.0, Size)]);

        public void Advance(Ensemble ensemble, int steps)
        {
            Thread.Sleep(100);
            _model.Advance(ensemble, steps);
        }

        public void Dispose()
        {
        }
    }
}
