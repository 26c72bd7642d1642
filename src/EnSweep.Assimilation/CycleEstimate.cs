namespace EnSweep.Assimilation;

/// <summary>All that is known of the state at the end of one cycle. Each array has a value for each variable.</summary>
/// <param name="Cycle">The cycle's number. It counts from 1, and goes on in a continued call.</param>
/// <param name="Row">The row of the observations.</param>
/// <param name="Observation">The observed values, with NaN where there is none.</param>
/// <param name="Forecast">The mean before the observations.</param>
/// <param name="Analysis">The mean after them.</param>
/// <param name="Spread">The analysis' standard deviation, after inflation.</param>
internal sealed record CycleEstimate(
    long Cycle, TimedRow Row, double[] Observation, double[] Forecast, double[] Analysis, double[] Spread)
{
    /// <summary>Null for the last cycles, and without a smoother.</summary>
    public SmoothedEstimate? Smoothed { get; set; }

    /// <summary>The estimate of q after this cycle; null without <c>estimate_q</c>.</summary>
    public double? Q { get; init; }

    public InnovationSums Innovations { get; init; }
}

/// <summary>The mean at the end of a cycle, after the observations of <paramref name="Lag"/> more.</summary>
internal sealed record SmoothedEstimate(long Cycle, int Lag, double[] Mean);
