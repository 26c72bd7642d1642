using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Tuning;
using EnSweep.Storage.Cells;

namespace EnSweep.Storage.Tables;

/// <summary>The columns that users rely on. docs/results.md explains each.</summary>
internal static class Layouts
{
    private static readonly Dictionary<AttemptStatus, string> StatusWords =
        Enum.GetValues<AttemptStatus>().ToDictionary(status => status, status => status.ToString().ToLowerInvariant());

    /// <summary>The parameters of release 0.1.0. Later columns come last, so that its own keep their places.</summary>
    private static readonly Parameter[] First = [.. Catalog.All.Take(Catalog.NoiseHash.Index + 1)];

    public static ParquetLayout<Attempt> Runs(IEnumerable<Parameter> own, Tune tune) => new ParquetLayout<Attempt>()
        .Text("run_id", attempt => attempt.Run.Id)
        .Parameters(First, (attempt, key) => attempt.Run[key])
        .Whole("cycles", attempt => attempt.Run.Cycles)
        .Whole("spinup", attempt => attempt.Run.Spinup)
        .Whole("attempt", attempt => attempt.Number)
        .Text("status", attempt => StatusWords[attempt.Status])
        .Text("reason", attempt => attempt.Reason)
        .Whole("cycles_completed", attempt => attempt.Progress.Cycles)
        .Real("rmse", attempt => attempt.Statistics?.Rmse)
        .Real("rmse_se", attempt => attempt.Statistics?.RmseSe)
        .Real("rmse_forecast", attempt => attempt.Statistics?.RmseForecast)
        .Real("rmse_smoothed", attempt => attempt.Statistics?.RmseSmoothed)
        .Real("spread", attempt => attempt.Statistics?.Spread)
        .Real("iterations", attempt => attempt.Statistics?.Iterations)
        .Real("cpu_seconds", attempt => attempt.Progress.CpuSeconds)
        .Text("node", attempt => attempt.Progress.Node)
        .Text("engine", attempt => attempt.Engine)
        .Text("cell_id", attempt => tune.CellIdOf(attempt.Run))
        .Real("crps", attempt => attempt.Statistics?.Crps)
        .Real("lost", attempt => attempt.Statistics?.Lost)
        .Real("q_estimated", attempt => attempt.Statistics?.EstimatedQ)
        .Parameters([.. Catalog.All.Except(First), .. own], (attempt, key) => attempt.Run[key]);

    public static ParquetLayout<Cell> Best(IEnumerable<Parameter> own) => new ParquetLayout<Cell>()
        .Parameters(First.Except([Catalog.Inflation, Catalog.Seed]), (cell, key) => cell.Chosen(key))
        .Whole("cycles", cell => cell.Run.Cycles)
        .Whole("spinup", cell => cell.Run.Spinup)
        .Real("inflation", cell => (double?)cell.Chosen(Catalog.Inflation))
        .Real("rmse", cell => cell.Best?.Rmse)
        .Real("rmse_se", cell => cell.Best?.RmseSe)
        .Whole("diverged_attempts", cell => cell.DivergedAttempts)
        .Whole("seeds", cell => cell.Best?.Seeds ?? 0)
        .Text("cell_id", cell => cell.Id)
        .Real("spread", cell => cell.Best?.Mean(run => run.Spread))
        .Real("crps", cell => cell.Best?.Mean(run => run.Crps))
        .Real("lost", cell => cell.Best?.Mean(run => run.Lost))
        .Parameters([.. Catalog.All.Except(First), .. own], (cell, key) => cell.Chosen(key));
}
