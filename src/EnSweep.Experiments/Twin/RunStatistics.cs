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
    public double? Crps { get; init; }

    public double? Lost { get; init; }

    public double? EstimatedQ { get; init; }
}
