namespace EnSweep.Storage;

/// <summary>The names of the files that are published in a results folder, beside its ledger.</summary>
public static class FolderFiles
{
    public const string Runs = "runs.parquet";
    public const string Best = "best.parquet";
    public const string Table = "table.parquet";
    public const string Traces = "traces.parquet";
    public const string Ranks = "ranks.parquet";
    public const string Sweep = "sweep.yaml";
    public const string Report = "report.html";
    public const string Figures = "figures";

    /// <summary>The first line of the resolved sweep, which tells it from a file of the user's.</summary>
    public const string SweepHeader = "# The latest sweep of this folder, as ensweep resolved it. Edit a copy.\n";

    public static IReadOnlyList<string> Tables { get; } = [Runs, Best, Table, Traces, Ranks];

    /// <summary>Where the resolved sweep goes. After <c>run sweep.yaml --out .</c> the usual name is taken.</summary>
    public static string SweepPath(string folder)
    {
        var usual = Path.Combine(folder, Sweep);
        var isUsers = File.Exists(usual) && File.ReadLines(usual).FirstOrDefault() != SweepHeader.TrimEnd();
        return isUsers ? Path.Combine(folder, "sweep.resolved.yaml") : usual;
    }
}
