using EnSweep.Experiments.Twin;
using EnSweep.Results.Cells;
using EnSweep.Results.Comparisons;

namespace EnSweep.Results.Tables;

/// <summary>traces.parquet: the winners' errors through time, by which a download pairs as its ledger does.</summary>
internal static class TraceFile
{
    public static void Publish(string folder, SweepResults results)
    {
        if (!Pairing.HasBlocksEnough(results.Sweep))
            return;
        var blocks = results.Cells.SelectMany(cell => cell.Best?.Runs ?? [])
            .SelectMany(run => results.TraceOf(run).Select((rmse, block) => (run.Run.Id, block, rmse)));
        new ParquetLayout<(string RunId, int Block, double Rmse)>()
            .Text("run_id", row => row.RunId)
            .Whole("cycle", row => (row.Block + 1) * TwinExperiment.TraceBlock)
            .Real("rmse", row => row.Rmse)
            .Write(Path.Combine(folder, Publisher.TracesFile), blocks);
    }
}
