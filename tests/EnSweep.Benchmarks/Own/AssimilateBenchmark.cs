using System.Diagnostics;
using EnSweep.Filters;
using ParquetSharp;

namespace EnSweep.Benchmarks.Own;

/// <summary>The peak memory of <c>ensweep assimilate</c>, as the number of cycles grows to a million.</summary>
internal static class AssimilateBenchmark
{
    private const int Size = 10;
    private const int Members = 10;
    private const double MostGrowth = 1.25;

    private static readonly int[] Lengths = [100_000, 1_000_000];

    /// <param name="args">The input formats to measure: csv, parquet, or by default both.</param>
    public static int Run(string[] args)
    {
        string[] formats = args.Length > 0 ? args : ["csv", "parquet"];
        var folder = Directory.CreateTempSubdirectory("ensweep-benchmark-").FullName;
        try
        {
            File.WriteAllText(Path.Combine(folder, "filter.yaml"), "method: ienkf-q\ninflation: 1.05\n");
            Console.WriteLine($"IEnKF-Q on Lorenz-96 with n = {Size}, m = {Members}, all variables observed.\n");
            Console.WriteLine("| input | cycles | input MB | seconds | peak MB | ratio |\n|---|---|---|---|---|---|");
            return formats.Max(format => Growth(folder, format)) < MostGrowth ? 0 : 1;
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static double Growth(string folder, string format)
    {
        List<double> peaks = [];
        foreach (var cycles in Lengths)
        {
            var input = Path.Combine(folder, $"y{cycles}.{format}");
            WriteInput(Path.ChangeExtension(input, "csv"), Path.Combine(folder, "e.csv"), cycles);
            if (format == "parquet")
                Convert(Path.ChangeExtension(input, "csv"), input);

            var clock = Stopwatch.StartNew();
            peaks.Add(PeakBytes(folder, input));
            Console.WriteLine(
                $"| {format} | {cycles:N0} | {new FileInfo(input).Length / 1e6:F0} | {clock.Elapsed.TotalSeconds:F1} "
                + $"| {peaks[^1] / 1e6:F0} | {peaks[^1] / peaks[0]:F2} |");
        }

        return peaks[^1] / peaks[0];
    }

    private static long PeakBytes(string folder, string input)
    {
        string[] arguments =
        [
            Path.Combine(AppContext.BaseDirectory, "ensweep.dll"),
            "assimilate", "filter.yaml", "--observations", input, "--ensemble", "e.csv", "--out", "out",
        ];
        using var process = Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            WorkingDirectory = folder,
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

    /// <summary>A twin experiment with the filter's default errors, drawn from a uniform distribution.</summary>
    private static void WriteInput(string observations, string ensemble, int cycles)
    {
        var (random, model, truth) = (new Random(1), new Lorenz96(Size, 8, 0.05), new Ensemble(Size, 1));
        double Noise(double variance) => Math.Sqrt(12 * variance) * (random.NextDouble() - 0.5);
        string Observed() => string.Join(',', Enumerable.Range(0, Size).Select(i => truth[i, 0] + Noise(1)));

        truth[0, 0] = 1;
        model.Advance(truth, 1000);
        File.WriteAllLines(ensemble, Enumerable.Range(0, Members).Select(_ => Observed()));
        using var file = new StreamWriter(observations);
        file.WriteLine($"time,{string.Join(',', Enumerable.Range(1, Size).Select(i => $"x{i}"))}");
        for (var cycle = 1; cycle <= cycles; cycle++)
        {
            model.Advance(truth, 1);
            for (var i = 0; i < Size; i++)
                truth[i, 0] += Noise(0.01);
            file.WriteLine($"{cycle},{Observed()}");
        }
    }

    /// <summary>With Arrow's writer and in one row group, as pandas writes up to a million rows.</summary>
    private static void Convert(string csv, string parquet)
    {
        var names = File.ReadLines(csv).First().Split(',');
        var rows = File.ReadLines(csv).Skip(1).Select(line => Array.ConvertAll(line.Split(','), double.Parse)).ToList();
        using var file = new ParquetFileWriter(parquet, [.. names.Select(name => new Column<double>(name))]);
        using var group = file.AppendRowGroup();
        for (var i = 0; i < names.Length; i++)
        {
            using var column = group.NextColumn().LogicalWriter<double>();
            column.WriteBatch(rows.Select(row => row[i]).ToArray());
        }

        file.Close();
    }
}
