namespace EnSweep.Filters;

/// <summary>Observes every k-th variable, from the first, as x + a·x². Threads may share an instance.</summary>
public sealed class StridedObservations : ILocatedObservations
{
    private readonly int _stride;
    private readonly double _square;

    /// <summary>Creates the operator. A stride of 1 and a square of 0 observe the state as it is.</summary>
    /// <param name="stateSize">The number of variables in a state.</param>
    /// <param name="stride">The distance k between observed variables.</param>
    /// <param name="square">The coefficient a of x².</param>
    public StridedObservations(int stateSize, int stride, double square)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(stateSize);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(stride);
        _stride = stride;
        _square = Require.Finite(square, nameof(square));
        StateSize = stateSize;
        Size = (stateSize - 1) / stride + 1;
    }

    /// <inheritdoc/>
    public int Size { get; }

    /// <inheritdoc/>
    public bool IsLinear => _square == 0;

    internal int StateSize { get; private init; }

    internal bool IsIdentity => IsLinear && _stride == 1 && Size == StateSize;

    /// <summary>The same observations, of members that have further rows after the state.</summary>
    internal StridedObservations Within(int rows) => new(StateSize, _stride, _square) { StateSize = rows };

    /// <inheritdoc/>
    public int SiteOf(int observation) => observation * _stride;

    /// <inheritdoc/>
    public void Observe(Ensemble states, Ensemble observed)
    {
        Require.Variables(states, StateSize, nameof(states));
        Require.Shape(observed, Size, states.Members, nameof(observed));
        if (IsIdentity)
        {
            states.Values.CopyTo(observed.Values);
            return;
        }
        for (var i = 0; i < Size; i++)
        {
            var row = observed.Row(i);
            states.Row(SiteOf(i)).CopyTo(row);
            if (IsLinear)
                continue;
            foreach (ref var x in row)
                x += _square * x * x;
        }
    }
}
