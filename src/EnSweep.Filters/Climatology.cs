namespace EnSweep.Filters;

/// <summary>A model's long-term mean and covariance, which the static baselines use as their prior.</summary>
public sealed class Climatology
{
    /// <summary>Creates a climatology from a known mean and covariance.</summary>
    public Climatology(IReadOnlyList<double> mean, Covariance covariance)
    {
        ArgumentNullException.ThrowIfNull(mean);
        ArgumentNullException.ThrowIfNull(covariance);
        Require.Length(mean.Count, covariance.Size, nameof(mean));
        Require.That(mean.All(double.IsFinite), "The climatological mean must be finite.");
        Mean = [.. mean];
        Covariance = covariance;
    }

    /// <summary>Each variable's mean.</summary>
    public IReadOnlyList<double> Mean { get; }

    /// <summary>The climatological covariance B.</summary>
    public Covariance Covariance { get; }

    /// <summary>Runs 32 perturbed copies of a state freely, with model error, for 2,000 cycles or more.</summary>
    /// <exception cref="ArgumentException">The model has no climate: it blows up, drifts, wanders or rests.</exception>
    public static Climatology FromFreeRun(StateSpace system, ReadOnlySpan<double> initialState)
    {
        ArgumentNullException.ThrowIfNull(system);
        system.Validate();
        Require.Length(initialState.Length, system.Model.Size, nameof(initialState));
        Require.That(system.Model.Size <= FullRankScheme.MaxVariables,
            $"A climatology is limited to {FullRankScheme.MaxVariables:N0} variables.");
        return new FreeRun(system, initialState).Climate();
    }
}
