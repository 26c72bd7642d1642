using EnSweep.Experiments.Twin;
using EnSweep.Reporting.Comparisons;
using EnSweep.Storage.Tables;

namespace EnSweep.Reporting;

/// <summary>Writes traces.parquet, the winners' scores through time, with which a download can pair its runs.</summary>
internal static class TraceFile
{
    public static void Publish(string folder, SweepResults results)
    {
        var score = results.Sweep.Tune.By;
        if (!PairedErrors.HasEnoughBlocks(results.Sweep))
            return;
        var blocks = results.Cells.SelectMany(cell => cell.Best?.Runs ?? [])
            .SelectMany(run => results.TraceOf(run, score).Select((mean, block) => (run.Run.Id, block, mean)));
        new ParquetLayout<(string RunId, int Block, double Mean)>()
            .Text("run_id", row => row.RunId)
            .Whole("cycle", row => (row.Block + 1) * TwinExperiment.TraceBlock)
            .Real(score.Name, row => row.Mean)
            .Write(Path.Combine(folder, FolderFiles.Traces), blocks);
    }
}
