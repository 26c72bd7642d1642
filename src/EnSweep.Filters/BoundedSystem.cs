namespace EnSweep.Filters;

/// <summary>
/// Clips each state on its way into the model or into H. Iterations, smoothers and tangents try states that are no
/// members, and so no method needs to know of the bounds to keep these inside them.
/// </summary>
internal static class BoundedSystem
{
    public static StateSpace Of(StateSpace system) => system.Bounds is not { } bounds ? system : system with
    {
        Model = new BoundedModel(system.Model, bounds),
        Observations = system.Observations switch
        {
            // These are defined for every state, and a linear H is also applied to anomalies, which have no bounds.
            { IsLinear: true } or StridedObservations => system.Observations,
            ILocatedObservations located => new BoundedLocatedObservations(located, bounds),
            var other => new BoundedObservations(other, bounds),
        },
    };

    private sealed class BoundedModel(IModel model, Bounds bounds) : IModel
    {
        public int Size => model.Size;

        public void Advance(Ensemble ensemble, int steps) => Advance(ensemble, steps, firstStep: 0);

        public void Advance(Ensemble ensemble, int steps, long firstStep)
        {
            bounds.Clip(ensemble);
            model.Advance(ensemble, steps, firstStep);
        }
    }

    private class BoundedObservations(IObservationOperator observations, Bounds bounds) : IObservationOperator
    {
        // A cycle observes ensembles of a few sizes in turn.
        private readonly Dictionary<int, Ensemble> _statesByMembers = [];

        public int Size => observations.Size;

        public void Observe(Ensemble states, Ensemble observed) => Observe(states, observed, time: 0);

        public void Observe(Ensemble states, Ensemble observed, long time)
        {
            if (!_statesByMembers.TryGetValue(states.Members, out var clipped))
                _statesByMembers[states.Members] = clipped = new Ensemble(states.Variables, states.Members);
            states.Values.CopyTo(clipped.Values);
            bounds.Clip(clipped);
            observations.Observe(clipped, observed, time);
        }
    }

    private sealed class BoundedLocatedObservations(ILocatedObservations located, Bounds bounds)
        : BoundedObservations(located, bounds), ILocatedObservations
    {
        public int SiteOf(int observation) => located.SiteOf(observation);
    }
}
