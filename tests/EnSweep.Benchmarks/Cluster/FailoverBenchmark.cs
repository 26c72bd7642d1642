using System.Diagnostics;
using EnSweep.Benchmarks.Engine;
using EnSweep.Results.Storage;

namespace EnSweep.Benchmarks.Cluster;

/// <summary>
/// How long a cluster of real processes takes to get over each fault. It has one run, which never ends.
/// </summary>
internal static class FailoverBenchmark
{
    private const int Rounds = 3;

    private static readonly (string Event, double? Aim)[] Events =
    [
        ("a worker is started, until it has a run", 5),
        ("kill -9 of a worker, until another has its run", 20),
        ("SIGTERM to a worker, until it has exited", 10),
        ("a coordinator is started after kill -9, until its worker is back", null),
        ("between two stored checkpoints of a run: the most that a crash loses", 10),
    ];

    public static int Run(string[] args)
    {
        var rounds = Enumerable.Range(0, Rounds).Select(_ => Round()).ToList();
        Console.WriteLine($"| event | median of {Rounds}, s | worst, s | aim, s |\n|---|---|---|---|");
        var misses = 0;
        foreach (var (index, (what, aim)) in Events.Index())
        {
            var seconds = rounds.ConvertAll(round => round[index]);
            Console.WriteLine($"| {what} | {Timing.Median(seconds):F1} | {seconds.Max():F1} | {aim} |");
            misses += seconds.Max() > aim ? 1 : 0;
        }

        return misses == 0 ? 0 : 1;
    }

    private static double[] Round()
    {
        using var bench = new Bench();
        var coordinator = bench.Serve();
        bench.Post("sweeps", "name: s\ncycles: 1e9\ngrid: {method: ienkf-q, inflation: 1.1}");

        var first = bench.AddWorker();
        var toWork = Bench.Until(() => bench.BusyNodes().Count == 1);
        var firstAddress = bench.BusyNodes()[0];
        var second = bench.AddWorker();
        Bench.Until(() => bench.Nodes().Count(node => (int)node["slots"]! > 0) == 2);
        UntilNextCheckpoint(bench);
        var betweenCheckpoints = UntilNextCheckpoint(bench);

        first.Kill();
        var toResume = Bench.Until(() => bench.BusyNodes().Exists(address => address != firstAddress));

        coordinator.Kill();
        coordinator.WaitForExit();
        var clock = Stopwatch.StartNew();
        bench.Serve();
        Bench.Until(() => bench.BusyNodes().Count == 1);
        var toRejoin = clock.Elapsed.TotalSeconds;

        using var signal = Process.Start("sh", ["-c", "kill -s TERM \"$0\"", $"{second.Id}"]);
        var toExit = Bench.Until(() => second.HasExited);
        return [toWork, toResume, toExit, toRejoin, betweenCheckpoints];
    }

    private static double UntilNextCheckpoint(Bench bench)
    {
        using var ledger = Ledger.OpenReadOnly(bench.Folder);
        var before = Cycles();
        return Bench.Until(() => Cycles() > before);

        int Cycles() => ledger.ReadProgress().Values.Sum(progress => progress.Cycles);
    }
}
