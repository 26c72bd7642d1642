using EnSweep.Storage.Queries;

namespace EnSweep.Storage.Tests.Support;

/// <summary>A temporary results folder that goes when the test ends.</summary>
internal sealed class ResultsFolder(string name = "results") : IDisposable
{
    private readonly DirectoryInfo _parent = Directory.CreateTempSubdirectory("ensweep-test-");

    public string Root => Path.Combine(_parent.FullName, name);

    public string this[string relative] => Path.Combine(Root, relative);

    /// <summary>The rows as DuckDB reads them.</summary>
    public List<object?[]> Query(string sql, params string[] otherFolders)
    {
        List<object?[]> rows = [];
        ResultsDatabase.Query(
            [Root, .. otherFolders], sql, result => rows.AddRange(result.Rows()),
            TestContext.Current.CancellationToken);
        return rows;
    }

    public string[] FilesIn(string relative) =>
        [.. Directory.GetFiles(this[relative]).Select(file => Path.GetFileName(file)).Order(StringComparer.Ordinal)];

    public void Dispose() => _parent.Delete(recursive: true);
}
