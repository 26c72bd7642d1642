using System.Diagnostics;
using EnSweep.Benchmarks.Engine;
using EnSweep.Storage.Ledgers;

namespace EnSweep.Benchmarks.Cluster;

/// <summary>
/// How long a cluster of real processes takes to get over each fault: alone, with one run that never ends, and
/// among six workers that keep dying.
/// </summary>
internal static class FailoverBenchmark
{
    private const int Rounds = 3, ChurnSeconds = 40;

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
        Console.WriteLine("| event | times | median, s | worst, s | aim, s |\n|---|---|---|---|---|");
        var rounds = Enumerable.Range(0, Rounds).Select(_ => Round()).ToList();
        var misses = Events.Index()
            .Count(each => !Meets(each.Item.Event, rounds.ConvertAll(round => round[each.Index]), each.Item.Aim));
        foreach (var interval in (int[])[8, 2])
        {
            var churn = UnderChurn(interval);
            misses += Meets($"a death every {interval} s: a newcomer, until it has a run", churn.ToWork, 5) ? 0 : 1;
            misses += Meets($"a death every {interval} s: the dead, until gone", churn.ToVanish, 15) ? 0 : 1;
        }

        return misses == 0 ? 0 : 1;
    }

    private static bool Meets(string what, List<double> seconds, double? aim)
    {
        Console.WriteLine($"| {what} | {seconds.Count} | {Timing.Median(seconds):F1} | {seconds.Max():F1} | {aim} |");
        return !(seconds.Max() > aim);
    }

    private static Churn UnderChurn(int interval)
    {
        using var bench = new Bench();
        bench.Serve();
        bench.Post("sweeps", Churn.Sweep(runs: 100, cycles: 1_000_000));
        var churn = new Churn(bench, workers: 6);
        for (var seconds = 0; seconds < ChurnSeconds; seconds += interval)
            churn.Strike(interval);
        churn.Calm();
        return churn;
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
