namespace EnSweep.Filters;

/// <summary>Divides each variable by its <see cref="StateSpace.Scales"/> entry, unseen by the schemes.</summary>
internal sealed class Rescaling
{
    private readonly Vector _scales, _inverses, _observedScales, _observations;
    private readonly Ensemble _ensemble;

    public Rescaling(StateSpace system, IReadOnlyList<double> scales, int members)
    {
        var selection = system.Observations as StridedObservations is { IsLinear: true } strided ? strided : null;
        int n = scales.Count, p = system.Observations.Size;
        _scales = Vectorise(n, i => scales[i]);
        _inverses = Vectorise(n, i => 1 / scales[i]);

        // Observations of single variables are scaled like those variables, so that H stays a plain selection.
        // A batch is scaled when it is loaded.
        var scaled = system.Batches is null ? selection : null;
        _observedScales = Vectorise(p, i => scaled is null ? 1 : scales[scaled.SiteOf(i)]);
        _observations = new Vector(p);
        _ensemble = new Ensemble(n, members);
        System = system with
        {
            Model = new ScaledModel(system.Model, this),
            ModelError = system.ModelError.Rescale(_inverses),
            Observations = (IObservationOperator?)selection ?? (system.Observations is ILocatedObservations located
                ? new ScaledLocatedObservations(located, this)
                : new ScaledObservations(system.Observations, this)),
            ObservationError = system.ObservationError.Rescale(Vectorise(p, i => 1 / _observedScales[i])),
            Scales = null,
            StateUnits = _scales,
            Walks = [.. system.Walks.Select((walk, i) => walk / scales[system.StateVariables + i])],
            Bounds = system.Bounds?.Rescale(_inverses),
        };
    }

    public StateSpace System { get; }

    /// <summary>A copy in the scaled units, valid until the next call.</summary>
    public Ensemble ToScaled(Ensemble ensemble)
    {
        Elementwise.ScaleRows(_inverses, ensemble.Values, _ensemble.Values);
        return _ensemble;
    }

    public ReadOnlySpan<double> ToScaled(ReadOnlySpan<double> observations)
    {
        for (var i = 0; i < observations.Length; i++)
            _observations[i] = observations[i] / _observedScales[i];
        return _observations.Values;
    }

    public void ToUserUnits(Matrix scaled, Matrix into) => Elementwise.ScaleRows(_scales, scaled, into);

    public void ToUserUnits(Span<double> state)
    {
        for (var i = 0; i < state.Length; i++)
            state[i] *= _scales[i];
    }

    public void ObservedToUserUnits(Span<double> mean, Span<double> variance)
    {
        for (var i = 0; i < mean.Length; i++)
        {
            mean[i] *= _observedScales[i];
            variance[i] *= _observedScales[i] * _observedScales[i];
        }
    }

    private static Vector Vectorise(int length, Func<int, double> entry)
    {
        var vector = new Vector(length);
        for (var i = 0; i < length; i++)
            vector[i] = entry(i);
        return vector;
    }

    private sealed class ScaledModel(IModel model, Rescaling units) : IModel
    {
        public int Size => model.Size;

        public void Advance(Ensemble ensemble, int steps) => Advance(ensemble, steps, firstStep: 0);

        public void Advance(Ensemble ensemble, int steps, long firstStep)
        {
            units.ToUserUnits(ensemble.Values, ensemble.Values);
            model.Advance(ensemble, steps, firstStep);
            Elementwise.ScaleRows(units._inverses, ensemble.Values, ensemble.Values);
        }
    }

    private class ScaledObservations(IObservationOperator observations, Rescaling units) : IObservationOperator
    {
        // A cycle observes ensembles of a few sizes in turn.
        private readonly Dictionary<int, Ensemble> _statesByMembers = [];

        public int Size => observations.Size;

        public bool IsLinear => observations.IsLinear;

        public void Observe(Ensemble states, Ensemble observed) => Observe(states, observed, time: 0);

        public void Observe(Ensemble states, Ensemble observed, long time)
        {
            if (!_statesByMembers.TryGetValue(states.Members, out var unscaled))
                _statesByMembers[states.Members] = unscaled = new Ensemble(states.Variables, states.Members);
            units.ToUserUnits(states.Values, unscaled.Values);
            observations.Observe(unscaled, observed, time);
        }
    }

    private sealed class ScaledLocatedObservations(ILocatedObservations located, Rescaling units)
        : ScaledObservations(located, units), ILocatedObservations
    {
        public int SiteOf(int observation) => located.SiteOf(observation);
    }
}
