using EnSweep.Numerics;

namespace EnSweep.Experiments.Scoring;

/// <summary>One cycle's RMSE of the analysis, the forecast and the smoothed state; its spread and iterations.</summary>
public readonly record struct CycleErrors(
    double Analysis, double Forecast, double Smoothed, double Spread, double Iterations)
{
    internal CycleErrors SavedOrRestored(Archive archive) => new(
        archive.SavedOrRestored(Analysis), archive.SavedOrRestored(Forecast), archive.SavedOrRestored(Smoothed), archive.SavedOrRestored(Spread),
        archive.SavedOrRestored(Iterations));
}

/// <summary>What a score may look at after an analysis.</summary>
internal readonly ref struct Analysis
{
    /// <summary>Counts the analyses after the spin-up, from 0.</summary>
    public int Number { get; init; }

    public Filter Filter { get; init; }

    public Ensemble Ensemble { get; init; }

    /// <summary>Of the members; empty if they are equal.</summary>
    public ReadOnlySpan<double> Weights { get; init; }

    public Vector Truth { get; init; }

    /// <summary>False if the members only carry the mean and covariance of a method that has none.</summary>
    public bool HasMembers { get; init; }

    /// <summary>Whether the filter has lost the truth, by <see cref="LossDetector"/>.</summary>
    public bool IsLost { get; init; }

    /// <summary>The share of the truth's bounded variables that this cycle set to a bound.</summary>
    public double TruthClipped { get; init; }
}

/// <summary>The sum of a score's terms so far, and their number.</summary>
internal sealed class RunningSum
{
    public double Sum { get; set; }

    public double Count { get; set; }

    public void Add(double term)
    {
        Sum += term;
        Count++;
    }
}
