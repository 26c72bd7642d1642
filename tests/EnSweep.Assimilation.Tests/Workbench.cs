using EnSweep.Input;
using ParquetSharp;

namespace EnSweep.Assimilation.Tests;

/// <summary>A temporary folder with an ensemble for Lorenz-96 in it, in which to assimilate.</summary>
internal sealed class Workbench : IDisposable
{
    public const int Size = 6;

    private readonly DirectoryInfo _root = Directory.CreateTempSubdirectory("ensweep-assimilate-");

    public Workbench() => Write("e.csv", Csv(Members));

    public static double[][] Members { get; } = Numbers(rows: 5, phase: 0.1);

    public static double[][] Observations { get; } = Numbers(rows: 6, phase: 0.3);

    /// <summary>Five members for up to three variables.</summary>
    public static double[][] Few(int variables) => [.. Members.Select(member => member[..variables])];

    /// <summary>The notes and warnings of the last <see cref="Assimilate"/>, a line each.</summary>
    public string Remarks { get; private set; } = "";

    public int Threads { get; init; } = 1;

    public string Printed { get; private set; } = "";

    public string this[string name] => Path.Combine(_root.FullName, name);

    public static string Csv(IEnumerable<IEnumerable<double>> rows) =>
        string.Concat(rows.Select(row => string.Join(',', row) + "\n"));

    public void Write(string name, string text) => File.WriteAllText(this[name], text);

    /// <summary>Checks the input and no more.</summary>
    public AssimilationJob Prepare(
        string filter,
        string observations,
        string ensemble = "e.csv",
        string folder = "out",
        CancellationToken? stop = null)
    {
        Write("f.yaml", filter);
        var files = new AssimilationFiles(this["f.yaml"], this[observations], this[ensemble], this[folder]);
        return AssimilationJob.Open(files, TestModels.Catalog, Threads, stop ?? CancellationToken.None);
    }

    /// <returns>The text of ensemble.csv.</returns>
    public string Assimilate(string filter, string observationsText, string ensemble = "e.csv", string folder = "out")
    {
        Write("y.csv", observationsText);
        using var job = Prepare(filter, "y.csv", ensemble, folder);
        job.Run(() => { });
        string?[] remarks =
            [.. job.Notes, .. job.Warnings, .. job.Diagnosis.Notes, .. job.Diagnosis.Warnings, job.Failure];
        Remarks = string.Join('\n', remarks.OfType<string>()).Replace(this["y.csv"], "y.csv");
        Printed = string.Join('\n', Summary.Of(job));
        return job.CyclesDone > 0 ? File.ReadAllText(job.EnsemblePath) : "";
    }

    /// <summary>Writes <see cref="Few"/> under a header, and gives a filter file with a still model for them.</summary>
    public string Still(string header, int? variables = null)
    {
        var size = variables ?? header.Split(',').Length;
        Write("e.csv", $"{header}\n{Csv(Few(size))}");
        return $"method: ienkf-q\nmodel: still{size}\nq: 1\n";
    }

    public void AssertAnalyses(Kalman expected) => AssertColumn("analysis", [.. expected.Analyses]);

    public void AssertColumn(string name, double?[] expected, double within = 1e-9) =>
        Assert.Equal(expected, Column<double?>(name), (a, b) => a == b || Math.Abs(a - b ?? double.NaN) < within);

    /// <summary>An empty text stands for no remark at all.</summary>
    public void AssertRemark(string text)
    {
        if (text == "")
            Assert.Equal("", Remarks);
        else
            Assert.Contains(text, Remarks, StringComparison.Ordinal);
    }

    public void AssertRefused(string message, string filter, string observations)
    {
        var refusal = Assert.Throws<BadInputException>(() => Assimilate(filter, observations));

        Assert.Contains(message, refusal.Message, StringComparison.Ordinal);
        Assert.False(Directory.Exists(this["out"]));
    }

    /// <summary>Through Arrow's reader, as pandas would read it.</summary>
    public T[] Column<T>(string name, string file = "out/analysis.parquet")
    {
        using var table = new ParquetFileReader(this[file]);
        using var group = table.RowGroup(0);
        using var column = group.Column(table.FileMetaData.Schema.ColumnIndex(name)).LogicalReader<T>();
        return column.ReadAll((int)group.MetaData.NumRows);
    }

    public void Dispose() => _root.Delete(recursive: true);

    private static double[][] Numbers(int rows, double phase) =>
    [
        .. from row in Enumerable.Range(0, rows)
           select Enumerable.Range(0, Size).Select(i => i + Math.Sin(phase + (row * (i + 1.7)))).ToArray(),
    ];
}
