using EnSweep.Experiments.Runs;

namespace EnSweep.Experiments.Sweeps;

/// <summary>A score that a figure can show.</summary>
/// <param name="Name">Its column in <c>runs</c>.</param>
/// <param name="Title">For an axis.</param>
/// <param name="Of">Its value in a completed attempt; null if that has none.</param>
internal sealed record Measure(string Name, string Title, Func<Attempt, double?> Of)
{
    public static Measure Rmse { get; } = new("rmse", "Mean analysis RMSE", run => run.Statistics!.Rmse);

    /// <summary>Those in the units of the state. A filter that is lost makes them huge.</summary>
    public static IReadOnlyList<Measure> Errors { get; } =
    [
        Rmse,
        new("rmse_forecast", "Mean forecast RMSE", run => run.Statistics!.RmseForecast),
        new("rmse_smoothed", "Mean smoothed RMSE", run => run.Statistics!.RmseSmoothed),
        new("spread", "Mean analysis spread", run => run.Statistics!.Spread),
        new("crps", "Mean analysis CRPS", run => run.Statistics!.Crps),
    ];

    public static IReadOnlyList<Measure> All { get; } =
    [
        .. Errors,
        new("iterations", "Iterations a cycle", run => run.Statistics!.Iterations),
        new("cpu_seconds", "CPU time of a run, in seconds", run => run.Progress.CpuSeconds),
        new("lost", "Share of cycles with the truth lost", run => run.Statistics!.Lost),
        new("q_estimated", "Mean estimate of q", run => run.Statistics!.EstimatedQ),
    ];
}
