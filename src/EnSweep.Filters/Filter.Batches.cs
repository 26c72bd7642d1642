namespace EnSweep.Filters;

// Cycles whose observations come in a batch.
public sealed partial class Filter
{
    /// <summary>A cycle of a system that has <see cref="StateSpace.Batches"/>.</summary>
    /// <param name="ensemble">The last analysis, which is replaced by the new one.</param>
    /// <param name="batch">The observations at the cycle's end. With none, the cycle is a forecast.</param>
    /// <exception cref="ArgumentException">The batch does not suit the system. Nothing has changed.</exception>
    public CycleOutcome Assimilate(Ensemble ensemble, ObservationBatch batch) =>
        Assimilate(ensemble, batch, _problem.System.Steps);

    /// <summary>The same for a cycle of another length than <see cref="StateSpace.Steps"/>.</summary>
    /// <param name="ensemble">The last analysis, which is replaced by the new one.</param>
    /// <param name="batch">The observations at the cycle's end.</param>
    /// <param name="steps">The model steps since the last analysis; 0 for more observations of the same time.</param>
    public CycleOutcome Assimilate(Ensemble ensemble, ObservationBatch batch, int steps)
    {
        var observing = Load(batch);
        RunForecast(ensemble, steps);
        return RunAnalysis(observing.ToScaled(batch.Values));
    }

    /// <summary>Ends the cycle that <see cref="Forecast"/> began with a batch.</summary>
    /// <exception cref="ArgumentException">The batch does not suit the system. The forecast still waits.</exception>
    /// <exception cref="InvalidOperationException">No forecast is waiting for its analysis.</exception>
    public CycleOutcome Analyse(ObservationBatch batch) => RunAnalysis(Load(batch).ToScaled(batch.Values));

    /// <summary>Writes the last forecast as a batch would see it. Another batch may then be analysed.</summary>
    /// <param name="batch">The observations. Their values are not used.</param>
    /// <param name="mean">For each of them, the mean of H over the forecast members.</param>
    /// <param name="variance">The diagonal of H(P + Q)Hᵀ.</param>
    public void GetObservedForecast(ObservationBatch batch, Span<double> mean, Span<double> variance)
    {
        var observing = Load(batch);
        Require.Length(mean.Length, batch.Count, nameof(mean));
        Require.Length(variance.Length, batch.Count, nameof(variance));
        var forecast = LastForecast();
        if (batch.Count == 0)
            return;
        forecast.GetObserved(mean, variance);
        observing.ToUserUnits(mean, variance);
    }

    private BatchObservingSystem Load(ObservationBatch batch)
    {
        ArgumentNullException.ThrowIfNull(batch);
        var observing = _problem.Observing as BatchObservingSystem ?? throw new ArgumentException(
            "This filter takes a value for each row of H. To give it batches, set Batches in its StateSpace.");
        observing.Load(batch);
        return observing;
    }

    private void RequireAllObservations(int count, string name)
    {
        Require.That(_problem.System.Batches is null, "This filter's system has Batches. Pass an ObservationBatch.");
        Require.Length(count, _problem.Observations.Value, name);
    }
}
