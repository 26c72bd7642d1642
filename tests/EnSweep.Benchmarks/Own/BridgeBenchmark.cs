using System.Diagnostics;
using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.Benchmarks.Own;

/// <summary>What an exchange with an external model costs: a round trip to a program that computes nothing.</summary>
internal static class BridgeBenchmark
{
    private const int Size = 40;
    private const int Members = 20;
    private const int Exchanges = 20_000;
    private const double TargetMicroseconds = 100;

    /// <param name="args">Optionally, a Python that has NumPy.</param>
    public static int Run(string[] args)
    {
        var python = args is [var given, ..] ? given : "python3";
        var builtIn = Time(new Lorenz96(Size, 8, 0.05)).Median;
        Console.WriteLine(
            $"n = {Size}, m = {Members}, {Exchanges:N0} exchanges; the target is {TargetMicroseconds} µs.");
        Console.WriteLine($"One step of the built-in Lorenz-96 takes {builtIn:F1} µs.\n");
        Console.WriteLine("| program | median µs | mean µs | in built-in steps |\n|---|---|---|---|");

        var compiled = Report(
            "C#", $"dotnet \"{Path.Combine(AppContext.BaseDirectory, "EnSweep.TestModel.dll")}\" fault=idle", builtIn);
        try
        {
            Report(
                "Python",
                $"{python} -c \"import ensweep_model as m; m.serve(lambda x: x, [8] * {Size}, version=1)\"",
                builtIn);
        }
        catch (BadInputException)
        {
            Console.WriteLine($"\nPython was left out: '{python}' has no NumPy. Name another after 'bridge'.");
        }

        return compiled < TargetMicroseconds ? 0 : 1;
    }

    private static double Report(string name, string command, double builtIn)
    {
        using var host = ProgramLoader.Probe([new ProgramCommand("idle", command)]).NewHost();
        var (median, mean) = Time(host.Load("idle").Model);
        Console.WriteLine($"| {name} | {median:F1} | {mean:F1} | {median / builtIn:F1} |");
        return median;
    }

    private static (double Median, double Mean) Time(IModel model)
    {
        var ensemble = new Ensemble(Size, Members);
        for (var warmUp = Stopwatch.StartNew(); warmUp.Elapsed.TotalSeconds < 1;)
            model.Advance(ensemble, 1);

        var microseconds = new double[Exchanges];
        foreach (ref var time in microseconds.AsSpan())
        {
            var start = Stopwatch.GetTimestamp();
            model.Advance(ensemble, 1);
            time = Stopwatch.GetElapsedTime(start).TotalMicroseconds;
        }

        return (microseconds.Order().ElementAt(Exchanges / 2), microseconds.Average());
    }
}
