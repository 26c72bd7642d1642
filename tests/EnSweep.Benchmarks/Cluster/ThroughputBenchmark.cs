using System.Diagnostics;
using System.Globalization;
using EnSweep.Benchmarks.Engine;
using EnSweep.Experiments.Input;
using EnSweep.Experiments.Models;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;

namespace EnSweep.Benchmarks.Cluster;

/// <summary>
/// Runs finished in a second: by two bare threads, by <c>run --threads 2</c>, and by two one-thread workers whose
/// coordinator shares the machine. Arguments: the seconds of each measurement, and the rounds.
/// </summary>
internal static class ThroughputBenchmark
{
    private const double Aim = 0.95;

    /// <summary>
    /// Equal runs, each a twentieth of the paper's length, and more of them than any measurement finishes.
    /// </summary>
    private const string Sweep =
        "name: s\ncycles: 5000\nspinup: 250\ngrid: {method: ienkf-q, inflation: 1.1, seed: {from: 1, to: 5000}}";

    /// <summary>Lets the runtime finish compiling, and the first report be drawn.</summary>
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(30);

    public static int Run(string[] args)
    {
        var window = TimeSpan.FromSeconds(args.Length > 0 ? double.Parse(args[0], CultureInfo.InvariantCulture) : 30);
        var rounds = args.Length > 1 ? int.Parse(args[1], CultureInfo.InvariantCulture) : 3;
        Console.WriteLine(
            "| round | bare threads | run | workers | run / bare | workers / run |\n|---|---|---|---|---|---|");
        List<(double Run, double Workers)> ratios = [];
        for (var round = 1; round <= rounds; round++)
        {
            var (bare, run, workers) = (Bare(window), Alone(window), Workers(window));
            Console.WriteLine(
                $"| {round} | {bare:F2} | {run:F2} | {workers:F2} | {run / bare:P1} | {workers / run:P1} |");
            ratios.Add((run / bare, workers / run));
        }

        var (ofBare, ofRun) = (Timing.Median(ratios.Select(r => r.Run)), Timing.Median(ratios.Select(r => r.Workers)));
        Console.WriteLine(
            $"\nMedians: run reaches {ofBare:P1} of bare threads, workers {ofRun:P1} of run. The aim is {Aim:P0}.");
        return Math.Min(ofBare, ofRun) >= Aim ? 0 : 1;
    }

    private static double Bare(TimeSpan window)
    {
        var runs = SweepReader.Read(Sweep, "s.yaml", new Dictionary<string, NoiseMatrix>()).Runs().ToList();
        var (taken, finished) = (0, 0);
        using var stop = new CancellationTokenSource();
        var threads = Enumerable.Range(0, 2).Select(_ => new Thread(() =>
        {
            while (!stop.IsCancellationRequested)
            {
                var run = runs[Interlocked.Increment(ref taken)];
                new ActiveRun(run, 1, null, ModelCatalog.Empty.NewHost(), "")
                    .Advance(TimeSpan.MaxValue, run.TotalCycles);
                Interlocked.Increment(ref finished);
            }
        })).ToList();
        threads.ForEach(thread => thread.Start());
        var rate = Rate(() => Volatile.Read(ref finished), WarmUp / 6, window);
        stop.Cancel();
        threads.ForEach(thread => thread.Join());
        return rate;
    }

    private static double Alone(TimeSpan window)
    {
        using var bench = new Bench();
        bench.Run(Sweep, threads: 2);
        return Rate(bench.Rows, WarmUp, window);
    }

    private static double Workers(TimeSpan window)
    {
        using var bench = new Bench();
        bench.Serve();
        bench.AddWorker();
        bench.AddWorker();
        bench.Post("sweeps", Sweep);
        Bench.Until(() => bench.BusyNodes().Count == 2);
        return Rate(bench.Rows, WarmUp, window);
    }

    private static double Rate(Func<int> finished, TimeSpan warmUp, TimeSpan window)
    {
        Thread.Sleep(warmUp);
        var (before, clock) = (finished(), Stopwatch.StartNew());
        Thread.Sleep(window);
        return (finished() - before) / clock.Elapsed.TotalSeconds;
    }
}
