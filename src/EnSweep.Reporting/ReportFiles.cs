using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Reporting.Figures;
using EnSweep.Reporting.Report;
using EnSweep.Storage;
using EnSweep.Storage.Cells;
using EnSweep.Storage.Ledgers;

namespace EnSweep.Reporting;

/// <summary>Writes a folder's figures and report. It may be called at any moment of a sweep.</summary>
internal static class ReportFiles
{
    /// <summary>They show only those attempts that belong to the latest sweep.</summary>
    public static void Write(string folder, Sweep latest, IReadOnlyList<Attempt> attempts)
    {
        using var stored = IStoredResults.ExistIn(folder) ? IStoredResults.Open(folder) : null;
        var results = new SweepResults(latest, attempts) { TraceOf = attempt => stored?.ReadTrace(attempt) ?? [] };
        if (stored is Ledger)
            TraceFile.Publish(folder, results);
        var plan = ChartPlan.For(results);
        var pictures = plan.Charts.ToDictionary(chart => chart.Name, ChartPainter.Paint);
        FigureFolder.Replace(Path.Combine(folder, FolderFiles.Figures), pictures);
        AtomicFile.Write(Path.Combine(folder, FolderFiles.Report), ReportPage.Render(results, plan, pictures));
    }
}
