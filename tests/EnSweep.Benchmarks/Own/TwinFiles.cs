using System.Diagnostics;
using EnSweep.Filters;

namespace EnSweep.Benchmarks.Own;

/// <summary>A temporary folder with the input of <c>ensweep assimilate</c>, from Lorenz-96.</summary>
internal sealed class TwinFiles : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("ensweep-benchmark-").FullName;

    public TwinFiles(string filter) => File.WriteAllText(this["filter.yaml"], filter);

    public string this[string name] => Path.Combine(_folder, name);

    /// <summary>A twin experiment with the filter's default errors, drawn from a uniform distribution.</summary>
    public void Write(string observations, int size, int members, int cycles, int steps = 1)
    {
        var (random, model, truth) = (new Random(1), new Lorenz96(size, 8, 0.05), new Ensemble(size, 1));
        double Noise(double variance) => Math.Sqrt(12 * variance) * (random.NextDouble() - 0.5);
        string Observed() => string.Join(',', Enumerable.Range(0, size).Select(i => truth[i, 0] + Noise(1)));

        for (var i = 0; i < size; i++)
            truth[i, 0] = Noise(1);
        model.Advance(truth, 1000);
        File.WriteAllLines(this["e.csv"], Enumerable.Range(0, members).Select(_ => Observed()));
        using var file = new StreamWriter(this[observations]);
        file.WriteLine($"time,{string.Join(',', Enumerable.Range(1, size).Select(i => $"x{i}"))}");
        for (var cycle = 1; cycle <= cycles; cycle++)
        {
            model.Advance(truth, steps);
            for (var i = 0; i < size; i++)
                truth[i, 0] += Noise(0.01);
            file.WriteLine($"{cycle},{Observed()}");
        }
    }

    /// <returns>Its peak memory, in bytes.</returns>
    public long Assimilate(string observations, string results, params string[] flags)
    {
        string[] arguments =
        [
            Path.Combine(AppContext.BaseDirectory, "ensweep.dll"),
            "assimilate", "filter.yaml", "--observations", observations, "--ensemble", "e.csv", "--out", results,
            .. flags,
        ];
        using var process = Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            WorkingDirectory = _folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        var peak = 0L;
        try
        {
            for (; !process.WaitForExit(20); process.Refresh())
                peak = Math.Max(peak, process.PeakWorkingSet64);
        }
        catch (InvalidOperationException) when (process.HasExited)
        {
            // It ended between the wait and the look.
        }

        return process.ExitCode == 0 ? peak : throw new InvalidOperationException(process.StandardError.ReadToEnd());
    }

    public void Dispose() => Directory.Delete(_folder, recursive: true);
}
