using EnSweep.Experiments.Tests.Twin;
using EnSweep.Experiments.Twin;
using EnSweep.Filters;

namespace EnSweep.Benchmarks.Engine;

/// <summary><c>scaling [METHOD...]</c>: time and memory against n for the methods without a limit.</summary>
internal static class ScalingBenchmark
{
    private const int Rounds = 9;

    private static readonly int[] Sizes = [40, 400, 4000, 40_000, 100_000];

    public static int Run(string[] args)
    {
        Console.WriteLine(
            "CPU microseconds a cycle and kilobytes a run, both per variable, at three iterations a cycle.");
        Console.WriteLine($"{"n",-16}{string.Concat(Sizes.Select(n => $"{n,18}"))}");
        foreach (var kind in Methods.All.Where(kind => Scales(kind) && (args is [] || args.Contains(kind.Name))))
            Print(kind.Name, new ReferenceRun(kind.Method!.Value, 1, 0.01, kind.IsLocal ? 10 : 20, 1.1));
        return 0;
    }

    /// <summary>A filter of twenty particles blows up here.</summary>
    private static bool Scales(MethodKind kind) =>
        kind.Family != Family.Particle && kind.Limit(new(Sizes[^1], 20, Sizes[^1], 1, new())) is null;

    /// <summary>The sizes take turns, since the machine's speed drifts by more than they differ.</summary>
    private static void Print(string label, ReferenceRun run)
    {
        var twins = Sizes.Select(n => Start(run with { Variables = n })).ToList();
        var rounds = Enumerable.Range(0, Rounds)
            .Select(_ => twins.Select((twin, i) => Microseconds(twin.Twin, Sizes[i])).ToArray()).ToList();
        Console.WriteLine($"{label,-16}" + string.Concat(twins.Select(
            (twin, i) => $"{Timing.Median(rounds.Select(round => round[i])),9:F2} µs{twin.Kilobytes,6:F1}")));
    }

    /// <summary>
    /// A global filter loses the truth at large n, and would then iterate more: so the count is fixed.
    /// </summary>
    private static (TwinExperiment Twin, double Kilobytes) Start(ReferenceRun run)
    {
        var setup = (run with { Options = new() { Tolerance = 0, MaxIterations = 3 } }).Setup(int.MaxValue, spinup: 0);
        var before = GC.GetAllocatedBytesForCurrentThread();
        var twin = new TwinExperiment(setup);
        twin.Advance(1);
        return (twin, (GC.GetAllocatedBytesForCurrentThread() - before) / 1000.0 / run.Variables);
    }

    private static double Microseconds(TwinExperiment twin, int variables)
    {
        var cycles = Math.Max(1, 2000 / variables);
        var seconds = Timing.SecondsEach(0.15, () => twin.Advance(cycles));
        return twin.Divergence is null
            ? 1e6 * seconds / cycles / variables
            : throw new InvalidOperationException(twin.Divergence);
    }
}
