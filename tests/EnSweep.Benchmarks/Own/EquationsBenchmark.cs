using System.Diagnostics;
using System.Globalization;
using EnSweep.Benchmarks.Engine;
using EnSweep.Equations;
using EnSweep.Experiments.Tests.Twin;
using EnSweep.Experiments.Twin;
using EnSweep.Filters;

namespace EnSweep.Benchmarks.Own;

/// <summary>
/// Models as equations: Lorenz-96 beside the built-in model, and a field in two dimensions beside NumPy and numba.
/// The one argument is a Python that has both.
/// </summary>
internal static class EquationsBenchmark
{
    private const int Members = 20, Steps = 10, Rounds = 21;

    private const string Ring = """
        shape: [40]
        parameters: {F: 8}
        rates:
          x: (x[i+1] - x[i-2]) * x[i-1] - x + F
        initial: {x: F}
        dt: 0.05
        """;

    /// <summary>The same as in reference/gray_scott.py.</summary>
    private const string GrayScott = """
        shape: [64, 64]
        parameters: {feed: 0.03, kill: 0.055}
        let: {reaction: u * v^2}
        rates:
          u: 0.16 * (u[i+1, j] + u[i-1, j] + u[i, j+1] + u[i, j-1] - 4 * u) - reaction + feed * (1 - u)
          v: 0.08 * (v[i+1, j] + v[i-1, j] + v[i, j+1] + v[i, j-1] - 4 * v) + reaction - (feed + kill) * v
        initial: {u: 0.5 + 0.2 * sin(i), v: 0.25 + 0.1 * cos(i + 2 * j)}
        dt: 1
        """;

    public static int Run(string[] args)
    {
        Console.WriteLine("Lorenz-96, a whole ETKF cycle   built in, µs   as equations   ratio");
        var ring = Load(Ring).Model;
        foreach (var steps in (int[])[1, 10])
            CompareRings(ring, steps);
        return CompareFields(args.FirstOrDefault("python3"));
    }

    private static LoadedModel Load(string yaml)
    {
        var system = EquationReader.Read(yaml, "benchmark");
        return system.Load(system.Dt, new Dictionary<string, double>());
    }

    private static void CompareRings(IModel ring, int steps)
    {
        var builtIn = new ReferenceRun(Method.Etkf, steps, 0, Members, 1.05).Setup(cycles: int.MaxValue, spinup: 0);
        TwinExperiment[] twins = [new(builtIn), new(builtIn with { System = builtIn.System with { Model = ring } })];
        double[] Times(double seconds) =>
            [.. twins.Select(twin => Timing.SecondsEach(seconds, () => twin.Advance(100)))];
        Times(1);
        var rounds = Enumerable.Range(0, Rounds).Select(_ => Times(0.03)).ToList();
        if (twins.Any(twin => twin.IsFinished))
            throw new InvalidOperationException("A run diverged, so its time means nothing.");
        double Median(Func<double[], double> of) => Timing.Median(rounds.Select(of));
        Console.WriteLine($"T = {steps,-27}{1e4 * Median(s => s[0]),13:F2}{1e4 * Median(s => s[1]),15:F2}"
            + $"{Median(s => s[1] / s[0]),8:F2}");
    }

    private static int CompareFields(string python)
    {
        var started = Stopwatch.GetTimestamp();
        var (model, initial, _) = Load(GrayScott);
        var ensemble = new Ensemble(model.Size, Members);
        for (var i = 0; i < model.Size; i++)
            ensemble.Row(i).Fill(initial[i]);
        model.Advance(ensemble, Steps);
        var first = Stopwatch.GetElapsedTime(started);
        var check = ensemble[100, Members - 1];
        var ours = Timing.Median(
            Enumerable.Range(0, Rounds).Select(_ => Timing.SecondsEach(0.03, () => model.Advance(ensemble, Steps))));
        Console.WriteLine($"\nGray-Scott, 2 × 64 × 64, {Members} members, {Steps} steps   ms   ratio");
        Console.WriteLine(
            $"{"equations",-44}{1e3 * ours,7:F2}   (the first call, with compiling: {first.TotalMilliseconds:F0})");

        using var peer = Process.Start(
            new ProcessStartInfo(python, [ReferenceRun.PathOf("gray_scott.py")]) { RedirectStandardOutput = true })!;
        while (peer.StandardOutput.ReadLine()?.Split(' ') is [var name, var time, var value])
        {
            var seconds = double.Parse(time, CultureInfo.InvariantCulture);
            if (!(Math.Abs(double.Parse(value, CultureInfo.InvariantCulture) - check) < 1e-12))
                throw new InvalidOperationException($"{name} gives {value}, and the equations {check}.");
            Console.WriteLine($"{name,-44}{1e3 * seconds,7:F2}{seconds / ours,8:F1}");
        }

        peer.WaitForExit();
        return peer.ExitCode;
    }
}
