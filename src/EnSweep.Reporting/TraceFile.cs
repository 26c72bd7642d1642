using EnSweep.Experiments.Twin;
using EnSweep.Reporting.Comparisons;
using EnSweep.Storage.Tables;

namespace EnSweep.Reporting;

/// <summary>Writes traces.parquet, the winners' errors through time, with which a download can pair its runs.</summary>
internal static class TraceFile
{
    public static void Publish(string folder, SweepResults results)
    {
        if (!PairedErrors.HasEnoughBlocks(results.Sweep))
            return;
        var blocks = results.Cells.SelectMany(cell => cell.Best?.Runs ?? [])
            .SelectMany(run => results.TraceOf(run).Select((rmse, block) => (run.Run.Id, block, rmse)));
        new ParquetLayout<(string RunId, int Block, double Rmse)>()
            .Text("run_id", row => row.RunId)
            .Whole("cycle", row => (row.Block + 1) * TwinExperiment.TraceBlock)
            .Real("rmse", row => row.Rmse)
            .Write(Path.Combine(folder, FolderFiles.Traces), blocks);
    }
}
