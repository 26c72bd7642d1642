namespace EnSweep.Programs;

/// <summary>Applies <c>obs_stride</c> and <c>obs_square</c> to the values of a model's own operator.</summary>
internal sealed class SelectedObservations(IObservationOperator own, int stride, double square) : IObservationOperator
{
    private readonly StridedObservations _selection = new(own.Size, stride, square);
    private readonly EnsemblePool _values = new(own.Size);

    public int Size => _selection.Size;

    public void Observe(Ensemble states, Ensemble observed) => Observe(states, observed, time: 0);

    public void Observe(Ensemble states, Ensemble observed, long time)
    {
        var values = _values[states.Members];
        own.Observe(states, values, time);
        _selection.Observe(values, observed);
    }
}
