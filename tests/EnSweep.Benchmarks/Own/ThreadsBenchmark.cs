using System.Diagnostics;
using EnSweep.Benchmarks.Engine;

namespace EnSweep.Benchmarks.Own;

/// <summary>
/// <c>threads</c>: <c>assimilate</c> on one thread and on two, from the command to its exit. Virtual cores may share a
/// real one, so two separate commands show what the machine can give.
/// </summary>
internal static class ThreadsBenchmark
{
    private const int Rounds = 3;

    private static readonly (string Name, string Filter, int Size, int Members, int Cycles, int Steps)[] Cases =
    [
        ("letkf", "method: letkf\nlocalization: 7", 2000, 40, 300, 1),
        ("local-ienkf-q", "method: local-ienkf-q", 1000, 20, 150, 1),
        ("a user's model", "method: etkf\nmodel: own\nT: 200", 200, 40, 100, 200),
    ];

    public static int Run(string[] args)
    {
        Console.WriteLine($"Seconds, median of {Rounds} alternating rounds.\n");
        Console.WriteLine("| case | n | m | cycles | one thread | two threads gain | two commands gain |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        foreach (var (name, filter, size, members, cycles, steps) in Cases)
        {
            using var folder = new TwinFiles($"{filter}\ninflation: 1.05\n");
            folder.Write("y.csv", size, members, cycles, steps);
            var model = $"own=dotnet \"{Path.Combine(AppContext.BaseDirectory, "EnSweep.TestModel.dll")}\" n={size}";
            double Seconds(int threads, params string[] results)
            {
                var clock = Stopwatch.StartNew();
                Task.WaitAll(results.Select(into =>
                    Task.Run(() => folder.Assimilate("y.csv", into, "--threads", $"{threads}", "--model", model))));
                return clock.Elapsed.TotalSeconds / results.Length;
            }

            var rounds = Enumerable.Range(0, Rounds)
                .Select(_ => (Two: Seconds(2, "two"), One: Seconds(1, "one"), Apart: Seconds(1, "a", "b"))).ToList();
            if (File.ReadAllText(folder["one/ensemble.csv"]) != File.ReadAllText(folder["two/ensemble.csv"]))
                throw new InvalidOperationException($"Two threads give other bits for {name}.");
            Console.WriteLine(
                $"| {name} | {size} | {members} | {cycles} | {Timing.Median(rounds.Select(round => round.One)):F1} "
                + $"| {Timing.Median(rounds.Select(round => round.One / round.Two)):F2} "
                + $"| {Timing.Median(rounds.Select(round => round.One / round.Apart)):F2} |");
        }

        return 0;
    }
}
