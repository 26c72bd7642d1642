using System.Diagnostics;
using System.Globalization;
using EnSweep.Experiments.Tests.Twin;
using EnSweep.Experiments.Twin;
using EnSweep.Filters;
using EnSweep.Numerics;

namespace EnSweep.Benchmarks.Engine;

/// <summary>
/// <c>engine [CASE...]</c>: the CPU time of a whole twin cycle against the NumPy reference's, in alternating rounds.
/// <c>engine --alone CASE...</c> times the engine only, for profiling.
/// </summary>
internal static class EngineBenchmark
{
    private const int Rounds = 5;

    /// <summary>The cases of baseline.py, with the multiple of its speed that each is meant to reach.</summary>
    private static readonly Dictionary<string, (ReferenceRun Run, int Goal)> Cases = new()
    {
        ["q20"] = (new(Method.IenkfQ, 1, 0.01, 20, 1.1), 60),
        ["q20-long"] = (new(Method.IenkfQ, 10, 0.01, 20, 1.4), 70),
        ["q41"] = (new(Method.IenkfQ, 1, 0.01, 41, 1), 20),
        ["q30-correlated"] = (new(Method.IenkfQ, 1, 0.05, 30, 1) { IsCorrelated = true }, 10),
        ["enkf-det"] = (new(Method.EnkfDet, 1, 0.01, 20, 1.2), 25),
        ["enkf-rand"] = (new(Method.EnkfRand, 1, 0.01, 20, 1.15), 25),
        ["local"] = (new(Method.LocalIenkfQ, 1, 0.01, 10, 1.08), 100),
    };

    public static int Run(string[] args)
    {
        if (args is ["--product"])
            return ProductBenchmark.Run();
        var alone = args is ["--alone", ..];
        string[] names = args[(alone ? 1 : 0)..] is { Length: > 0 } chosen ? chosen : [.. Cases.Keys];
        if (names.Except(Cases.Keys).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine($"Unknown case '{unknown}'. The cases are {string.Join(", ", Cases.Keys)}.");
            return 2;
        }
        if (alone)
        {
            foreach (var name in names)
                Console.WriteLine($"{name},{Microseconds(Cases[name].Run):F2}");
            return 0;
        }

        Console.WriteLine(
            $"CPU microseconds a cycle, median of {Rounds} rounds; the widest vectors have {Simd.Bits} bits.");
        Console.WriteLine($"{"case",-16}{"NumPy",9}{"engine",9}{"multiple",10}{"goal",6}{"AVX2",9}{"multiple",10}");
        var missed = names.Count(name => Compare(name) < Cases[name].Goal);
        Console.Write(Execute(Self(withoutAvx512: false, "--product")));
        Console.Write(Execute(Self(withoutAvx512: true, "--product")));
        return missed == 0 ? 0 : 1;
    }

    /// <summary>Prints a case's row, and returns its multiple at the widest vectors.</summary>
    private static double Compare(string name)
    {
        var rounds = Enumerable.Range(0, Rounds).Select(_ => (
            Baseline: LastNumber(Baseline(name)),
            Widest: LastNumber(Self(withoutAvx512: false, "--alone", name)),
            Avx2: LastNumber(Self(withoutAvx512: true, "--alone", name)))).ToArray();
        double Median(Func<(double Baseline, double Widest, double Avx2), double> of) =>
            Timing.Median(rounds.Select(of));
        Console.WriteLine(
            $"{name,-16}{Median(r => r.Baseline),9:F0}{Median(r => r.Widest),9:F1}" +
            $"{Median(r => r.Baseline / r.Widest),10:F1}{Cases[name].Goal,6}" +
            $"{Median(r => r.Avx2),9:F1}{Median(r => r.Baseline / r.Avx2),10:F1}");
        return Median(r => r.Baseline / r.Widest);
    }

    private static double Microseconds(ReferenceRun run)
    {
        const int Slice = 50;
        var twin = new TwinExperiment(run.Setup(cycles: int.MaxValue, spinup: 0));
        Timing.SecondsEach(0.7, () => twin.Advance(Slice)); // The JIT finishes, and the filter settles.
        var seconds = Timing.SecondsEach(0.5, () => twin.Advance(Slice));
        return twin.Divergence is null ? 1e6 * seconds / Slice : throw new InvalidOperationException(twin.Divergence);
    }

    private static ProcessStartInfo Baseline(string name)
    {
        var python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3";
        var start = new ProcessStartInfo(python, ["-B", ReferenceRun.PathOf("baseline.py"), name]);
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        return start;
    }

    /// <summary>Only a new process can do without AVX-512's instructions and its 16 further registers.</summary>
    private static ProcessStartInfo Self(bool withoutAvx512, params string[] args)
    {
        var start = new ProcessStartInfo("dotnet", [typeof(EngineBenchmark).Assembly.Location, "engine", .. args]);
        if (withoutAvx512)
            start.Environment["DOTNET_EnableAVX512"] = "0";
        return start;
    }

    private static double LastNumber(ProcessStartInfo start) =>
        double.Parse(Execute(start).Split(',')[^1], CultureInfo.InvariantCulture);

    private static string Execute(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? output : throw new InvalidOperationException($"{start.FileName} failed.");
    }
}
