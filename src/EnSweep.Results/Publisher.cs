using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Results.Cells;
using EnSweep.Results.Figures;
using EnSweep.Results.Report;
using EnSweep.Results.Storage;
using EnSweep.Results.Tables;

namespace EnSweep.Results;

/// <summary>Writes all of a results folder but its ledger. It may be called at any moment of a sweep.</summary>
internal static class Publisher
{
    public const string RunsFile = "runs.parquet";
    public const string BestFile = "best.parquet";
    public const string TracesFile = "traces.parquet";
    public const string SweepFile = "sweep.yaml";
    public const string ReportFile = "report.html";
    public const string FiguresFolder = "figures";

    private const string SweepHeader = "# The latest sweep of this folder, as ensweep resolved it. Edit a copy.\n";

    /// <summary>The tables of all <paramref name="attempts"/> ever made in the folder, and the sweep's file.</summary>
    public static void WriteTables(string folder, Sweep latest, IReadOnlyList<Attempt> attempts)
    {
        var cells = Cell.AllIn(attempts, latest.Tune);
        var own = Cell.OwnKeysOf(cells).ToList();
        var current = cells.Where(cell => !cell.Attempts.All(attempt => Revisions.IsOutdated(attempt.Run)));
        MatrixFiles.Publish(folder, latest.Matrices.Values);
        Layouts.Runs(own, latest.Tune)
            .WithMetadata(Bindings.Key, Bindings.Of(latest).ToJson())
            .Write(Path.Combine(folder, RunsFile), cells.SelectMany(cell => cell.Attempts));
        Layouts.Best(own).Write(Path.Combine(folder, BestFile), current);
        AtomicFile.Write(SweepPath(folder), SweepHeader + latest.ToYaml());
    }

    /// <summary>The figures and the report. They show only those attempts that belong to the latest sweep.</summary>
    public static void WriteReport(string folder, Sweep latest, IReadOnlyList<Attempt> attempts)
    {
        using var stored = IStoredResults.ExistIn(folder) ? IStoredResults.Open(folder) : null;
        var results = new SweepResults(latest, attempts) { TraceOf = attempt => stored?.ReadTrace(attempt) ?? [] };
        if (stored is Ledger)
            TraceFile.Publish(folder, results);
        var plan = ChartPlan.For(results);
        var pictures = plan.Charts.ToDictionary(chart => chart.Name, ChartPainter.Paint);
        FigureFolder.Replace(Path.Combine(folder, FiguresFolder), pictures);
        AtomicFile.Write(Path.Combine(folder, ReportFile), ReportPage.Render(results, plan, pictures));
    }

    /// <summary>Where the resolved sweep goes. After <c>run sweep.yaml --out .</c> the usual name is taken.</summary>
    public static string SweepPath(string folder)
    {
        var usual = Path.Combine(folder, SweepFile);
        var isUsers = File.Exists(usual) && File.ReadLines(usual).FirstOrDefault() != SweepHeader.TrimEnd();
        return isUsers ? Path.Combine(folder, "sweep.resolved.yaml") : usual;
    }
}
