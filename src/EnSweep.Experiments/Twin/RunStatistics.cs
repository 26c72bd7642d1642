namespace EnSweep.Experiments.Twin;

/// <summary>Time averages of a twin experiment over the cycles after its spin-up. No value is ever NaN.</summary>
/// <param name="Rmse">Root-mean-square error of the analysis mean.</param>
/// <param name="RmseSe">Standard error of <paramref name="Rmse"/> by batch means; null with too few cycles.</param>
/// <param name="RmseForecast">Root-mean-square error of the forecast mean.</param>
/// <param name="RmseSmoothed">The same for the smoothed state at t₁; null where the method has none.</param>
/// <param name="Spread">Root of the mean variance of the analysis ensemble, after inflation.</param>
/// <param name="Iterations">Gauss-Newton iterations a cycle.</param>
internal sealed record RunStatistics(
    double Rmse, double? RmseSe, double RmseForecast, double? RmseSmoothed, double Spread, double Iterations)
{
    /// <summary>The analysis ensemble's CRPS. Null, like the next, for a run that release 0.1.0 began.</summary>
    public double? Crps { get; init; }

    /// <summary>The share of the cycles in which the filter had lost the truth.</summary>
    public double? Lost { get; init; }

    /// <summary>The time mean of the filter's estimate of q; null if it made none.</summary>
    public double? EstimatedQ { get; init; }
}
