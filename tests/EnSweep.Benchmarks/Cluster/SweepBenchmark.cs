using System.Diagnostics;
using EnSweep.Benchmarks.Engine;

namespace EnSweep.Benchmarks.Cluster;

/// <summary>What <c>ensweep run</c> costs when the runs themselves cost next to nothing.</summary>
internal static class SweepBenchmark
{
    private const int RunsPerSeed = 5_000;

    public static int Run(string[] args)
    {
        var first = Timing.Median(Enumerable.Range(0, 5).Select(_ => SecondsToFirstResult()));
        Console.WriteLine(
            $"The first result of a tiny sweep is stored after {first:F2} s (median of 5; the aim is 3 s).\n");

        Console.WriteLine(
            "Runs of 10 cycles on two threads, from the command to its exit, tables and report included.\n");
        Console.WriteLine("| runs | seconds | peak MB | ms for each run beyond the row above |\n|---|---|---|---|");
        List<(double Seconds, double Megabytes, double Marginal)> rows = [];
        var (seedsBefore, secondsBefore) = (0, 0.0);
        foreach (var seeds in (int[])[2, 6, 10])
        {
            var (seconds, megabytes) = Measure(seeds);
            var marginal = 1000 * (seconds - secondsBefore) / ((seeds - seedsBefore) * RunsPerSeed);
            Console.WriteLine($"| {seeds * RunsPerSeed:N0} | {seconds:F1} | {megabytes:F0} | {marginal:F2} |");
            rows.Add((seconds, megabytes, marginal));
            (seedsBefore, secondsBefore) = (seeds, seconds);
        }

        var growth = rows[^1].Marginal / rows[^2].Marginal;
        Console.WriteLine(
            $"\nThe last 20,000 runs cost {growth:F2} times the 20,000 before (1 is linear, 2 quadratic).");
        return first < 3 && rows[^1] is { Seconds: < 120, Megabytes: < 500 } && growth < 1.4 ? 0 : 1;
    }

    private static double SecondsToFirstResult()
    {
        using var bench = new Bench();
        bench.Run("cycles: 10\nspinup: 0\ngrid: {method: ienkf-q}", threads: 2);
        return Bench.Until(() => bench.Rows() > 0);
    }

    private static (double Seconds, double Megabytes) Measure(int seeds)
    {
        using var bench = new Bench();
        var clock = Stopwatch.StartNew();
        var process = bench.Run(
            $$"""
            cycles: 10
            spinup: 0
            restarts: 0
            grid:
              method: [enkf-rand, enkf-det, ienkf-rand, ienkf-det, ienkf-q]
              T: {from: 1, to: 10}
              q: {from: 0.01, to: 0.1, step: 0.01}
              inflation: {from: 1, to: 1.45, step: 0.05}
              seed: {from: 1, to: {{seeds}}}
            """,
            threads: 2);
        long peak = 0;
        while (!process.WaitForExit(20))
            peak = Math.Max(peak, PeakOf(process));

        var seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0 && bench.Rows() == seeds * RunsPerSeed
            ? (seconds, peak / 1e6)
            : throw new InvalidOperationException($"Exit code {process.ExitCode}, with {bench.Rows()} rows.");
    }

    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
