namespace EnSweep.Filters;

/// <summary>Simulates a batch's values from a true state, with the H and R that a filter would use for it.</summary>
internal sealed class BatchSampler
{
    private readonly BatchObservingSystem _observing;
    private readonly Ensemble _state, _observed;
    private readonly Vector _white, _errors;
    private readonly (Matrix Covariance, Cholesky Factors)? _dense;
    private long _factorisedVersion = -1;

    public BatchSampler(StateSpace system)
    {
        var workspace = new Workspace();
        _observing = new BatchObservingSystem(workspace, system);
        _state = new Ensemble(system.Model.Size, 1);
        _observed = new Ensemble(workspace.Matrix(_observing.Count, 1));
        _white = workspace.Vector(_observing.Count);
        _errors = workspace.Vector(_observing.Count);
        if (!_observing.HasIndependentErrors)
            _dense = (workspace.Square(_observing.Count), new Cholesky(workspace, _observing.Count));
    }

    /// <summary>Sets the values to H(x).</summary>
    public void Observe(ObservationBatch batch, Vector state, long time)
    {
        _observing.Load(batch);
        state.TransposeTo(_state.Values);
        _observing.Observe(_state, _observed, time);
        for (var i = 0; i < batch.Count; i++)
            batch.Values[i] = _observed[i, 0];
    }

    /// <summary>Adds Lξ to the values, where R = LLᵀ with a lower triangle L, and ξ has a variance of 1.</summary>
    public void AddErrors(ObservationBatch batch, ReadOnlySpan<double> white)
    {
        _observing.Load(batch);
        if (_dense is not var (covariance, factors))
        {
            for (var i = 0; i < batch.Count; i++)
                batch.Values[i] += Math.Sqrt(_observing.Variances[i]) * white[i];
            return;
        }

        if (_factorisedVersion != _observing.Version)
        {
            _observing.CopyErrorsTo(covariance);
            Require.That(factors.TryFactorise(covariance), "The batch's errors are too closely correlated.");
            _factorisedVersion = _observing.Version;
        }
        white[..batch.Count].CopyTo(_white.Values);
        Product.TransposeApply(factors.TransposedFactor, _white, _errors);
        for (var i = 0; i < batch.Count; i++)
            batch.Values[i] += _errors[i];
    }
}
