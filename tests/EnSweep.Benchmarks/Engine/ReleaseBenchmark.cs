using System.Diagnostics;
using EnSweep.Benchmarks.Cluster;
using EnSweep.Experiments.Sweeps;

namespace EnSweep.Benchmarks.Engine;

/// <summary>
/// <c>release OTHER.dll [CASE...]</c>: the CPU time that another release's <c>ensweep run</c> takes for whole cells,
/// over this one's. The two take short turns, each frozen during the other's, so that both meet the same machine.
/// </summary>
internal static class ReleaseBenchmark
{
    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(100);

    private static readonly Dictionary<string, string> Cases = new()
    {
        ["etkf"] = Cell("etkf, m: 20, T: 1, q: 0", cycles: 60_000),
        ["q20"] = Cell("ienkf-q, m: 20, T: 1", cycles: 20_000),
        ["q20-long"] = Cell("ienkf-q, m: 20, T: 10", cycles: 5000),
        ["q41"] = Cell("ienkf-q, m: 41, T: 1", cycles: 5000),
        ["local"] = Cell("local-ienkf-q, m: 10, T: 1", cycles: 1500),
        ["paper"] = BuiltInSweeps.Find("paper")!.Replace("100000", "1500").Replace("5000", "0")
            .Replace("  - method:", "  - inflation: 1.15\n    method:"),
    };

    public static int Run(string[] args)
    {
        if (args is not [var other, .. var names] || !File.Exists(other) || names.Except(Cases.Keys).Any()
            || !OperatingSystem.IsLinux())
        {
            Console.Error.WriteLine($"On Linux, name another ensweep.dll, and any of {string.Join(", ", Cases.Keys)}.");
            return 2;
        }

        Console.WriteLine("| case | the other, µs a cycle | this | ratio |\n|---|---|---|---|");
        foreach (var name in names is [] ? [.. Cases.Keys] : names)
        {
            using Bench theirs = new() { Program = Path.GetFullPath(other) }, ours = new();
            TakeTurns(Cases[name], theirs, ours);
            var (before, now) = (theirs.MicrosecondsPerCycle(), ours.MicrosecondsPerCycle());
            Console.WriteLine($"| {name} | {before:F1} | {now:F1} | {before / now:F2} |");
        }

        return 0;
    }

    /// <summary>All 15 inflations.</summary>
    private static string Cell(string settings, int cycles) =>
        $"cycles: {cycles}\nspinup: 0\ngrid: {{method: {settings}}}";

    /// <summary>Whoever has fewer rows goes next, so that both compute the same runs at about the same time.</summary>
    private static void TakeTurns(string sweep, params Bench[] benches)
    {
        List<(Bench Bench, Process Process, int Rows, int Turns)> rivals = [];
        foreach (var bench in benches)
        {
            rivals.Add((bench, bench.Run(sweep, threads: 1), 0, 0));
            bench.Pause();
        }

        while (rivals.Count > 1)
        {
            var next = rivals.MinBy(rival => rival.Turns + (10 * rival.Rows));
            rivals.Remove(next);
            next.Bench.Resume();
            if (next.Process.WaitForExit(Turn))
                continue;
            rivals.Add(next with { Rows = next.Bench.Rows(), Turns = next.Turns + 1 });
            next.Bench.Pause();
        }

        rivals[0].Bench.Resume();
        rivals[0].Process.WaitForExit();
    }
}
