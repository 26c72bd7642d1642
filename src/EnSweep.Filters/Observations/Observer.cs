namespace EnSweep.Filters;

/// <summary>Applies H to an ensemble of a given size, or to one state.</summary>
internal sealed class Observer(Workspace workspace, StateSpace system, int members)
{
    private readonly IObservationOperator _operator = system.Observations;
    private readonly bool _isIdentity = system.Observations is StridedObservations { IsIdentity: true };
    private readonly Ensemble _observed = new(workspace.Matrix(system.Observations.Size, members));
    private readonly Ensemble _state = new(workspace.Matrix(system.Model.Size, 1));
    private readonly Ensemble _observedState = new(workspace.Matrix(system.Observations.Size, 1));

    /// <summary>The mean and anomalies of the last H(E).</summary>
    public Moments Observed { get; } = new(workspace, system.Observations.Size, members);

    public void Observe(Ensemble ensemble)
    {
        if (!_isIdentity)
            _operator.Observe(ensemble, _observed);
        Observed.Read(_isIdentity ? ensemble : _observed);
    }

    /// <summary>into = y − H(x).</summary>
    public void Innovation(ObservationVector y, Vector state, Vector into)
    {
        if (_isIdentity)
        {
            y.Innovation(state, into);
            return;
        }
        state.TransposeTo(_state.Values);
        _operator.Observe(_state, _observedState);
        _observedState.Values.TransposeTo(into);
        y.Innovation(into, into);
    }
}
