using System.Diagnostics;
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
        using var folder = new TwinFiles("method: ienkf-q\ninflation: 1.05\n");
        Console.WriteLine($"IEnKF-Q on Lorenz-96 with n = {Size}, m = {Members}, all variables observed.\n");
        Console.WriteLine("| input | cycles | input MB | seconds | peak MB | ratio |\n|---|---|---|---|---|---|");
        return formats.Max(format => Growth(folder, format)) < MostGrowth ? 0 : 1;
    }

    private static double Growth(TwinFiles folder, string format)
    {
        List<double> peaks = [];
        foreach (var cycles in Lengths)
        {
            var input = folder[$"y.{format}"];
            folder.Write("y.csv", Size, Members, cycles);
            if (format == "parquet")
                Convert(folder["y.csv"], input);

            var clock = Stopwatch.StartNew();
            peaks.Add(folder.Assimilate(input, "out"));
            Console.WriteLine(
                $"| {format} | {cycles:N0} | {new FileInfo(input).Length / 1e6:F0} | {clock.Elapsed.TotalSeconds:F1} "
                + $"| {peaks[^1] / 1e6:F0} | {peaks[^1] / peaks[0]:F2} |");
        }

        return peaks[^1] / peaks[0];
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
