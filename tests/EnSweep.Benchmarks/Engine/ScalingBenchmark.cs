using EnSweep.Experiments.Tests.Twin;
using EnSweep.Experiments.Twin;
using EnSweep.Filters;

namespace EnSweep.Benchmarks.Engine;

/// <summary><c>scaling [METHOD...]</c>: time and memory against n for the methods without a limit.</summary>
internal static class ScalingBenchmark
{
    private static readonly int[] Sizes = [40, 400, 4000, 40_000, 100_000];

    public static int Run(string[] args)
    {
        Console.WriteLine(
            "CPU microseconds a cycle and kilobytes a run, both per variable, at three iterations a cycle.");
        Console.WriteLine($"{"n",-28}{string.Concat(Sizes.Select(n => $"{n,18}"))}");
        foreach (var kind in Methods.All.Where(kind => Scales(kind) && (args is [] || args.Contains(kind.Name))))
            Print(kind.Name, new ReferenceRun(kind.Method!.Value, 1, 0.01, kind.IsLocal ? 10 : 20, 1.1));
        return 0;
    }

    /// <summary>A filter of twenty particles blows up here.</summary>
    private static bool Scales(MethodKind kind) =>
        kind.Family != Family.Particle && kind.Limit(new(Sizes[^1], 20, Sizes[^1], 1, new())) is null;

    private static void Print(string label, ReferenceRun run) =>
        Console.WriteLine($"{label,-28}{string.Concat(Sizes.Select(n => Measure(run with { Variables = n })))}");

    /// <summary>
    /// A global filter loses the truth at large n, and would then iterate more: so the count is fixed.
    /// </summary>
    private static string Measure(ReferenceRun run)
    {
        var setup = run.Setup(cycles: int.MaxValue, spinup: 0);
        var before = GC.GetAllocatedBytesForCurrentThread();
        var twin = new TwinExperiment(setup with { Options = setup.Options with { Tolerance = 0, MaxIterations = 3 } });
        twin.Advance(1);
        var kilobytes = (GC.GetAllocatedBytesForCurrentThread() - before) / 1000.0;

        var slice = Math.Max(1, 2000 / run.Variables);
        Timing.SecondsEach(0.4, () => twin.Advance(slice));
        var microseconds = 1e6 * Timing.SecondsEach(1, () => twin.Advance(slice)) / slice;
        return twin.Divergence is null
            ? $"{microseconds / run.Variables,9:F2} µs{kilobytes / run.Variables,6:F1}"
            : throw new InvalidOperationException(twin.Divergence);
    }
}
