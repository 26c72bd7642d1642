using EnSweep.Equations.Graphs;
using EnSweep.Numerics;

namespace EnSweep.Equations.Compilation;

/// <summary>
/// Where everything lies in the work space of a batch of members, counted in doubles. An array holds the batch's
/// members side by side for one site after the other, with a halo of copied sites round the grid. So a shift is a fixed
/// offset, and one flat loop fills whole vectors, whether with many members of one site or many sites of one member.
/// </summary>
internal sealed class Layout
{
    private readonly Computation _model;
    private readonly List<int> _means, _storedFields;
    private readonly int _firstParameter, _firstMean, _firstOrigin, _firstIndex, _pitch;

    /// <param name="model">What is computed.</param>
    /// <param name="members">In a batch. It divides the lanes of a vector.</param>
    public Layout(Computation model, int members)
    {
        _model = model;
        Members = members;
        var graph = model.Graph;
        Reach = (graph.Nodes.Max(node => Math.Abs(node.Offset.I)), graph.Nodes.Max(node => Math.Abs(node.Offset.J)));
        RowLength = (model.Grid.Columns + 2 * Reach.I) * members;
        Span = OffsetOf(model.Grid.Columns, model.Grid.Rows - 1);
        _means = [.. Enumerable.Range(0, graph.Count).Where(node => graph[node].Operation == Operation.Mean)];
        _storedFields = graph.StoredFields();

        // The time and the step, a vector for each parameter and mean, and the arrays, each with its start aligned.
        var halo = Matrix.Padded(OffsetOf(Reach.I, Reach.J));
        _pitch = Matrix.Padded(Span) + 2 * halo;
        _firstParameter = Matrix.Padded(Graph.FirstParameterSlot);
        _firstMean = SlotOfParameter(model.Parameters);
        _firstOrigin = _firstMean + _means.Count * Simd.Block + halo;
        _firstIndex = model.Observe.FirstArray + model.Observe.Results.Count;
        Length = _firstOrigin + (long)_pitch * (_firstIndex + model.Grid.Axes + _storedFields.Count);
    }

    public int Members { get; }

    /// <summary>The largest shift along each axis, and so the halo's width.</summary>
    public (int I, int J) Reach { get; }

    /// <summary>Of a row of the grid, with its halo.</summary>
    public int RowLength { get; }

    /// <summary>From the first site of an array to the end of its last.</summary>
    public int Span { get; }

    /// <summary>Of the whole work space.</summary>
    public long Length { get; }

    /// <summary>From an array's first site to site (i, j).</summary>
    public int OffsetOf(int i, int j) => i * Members + j * RowLength;

    /// <summary>Where an array's first site lies.</summary>
    public int OriginOf(int array) => _firstOrigin + array * _pitch;

    public int OriginOfVariable(int variable, int copy) => OriginOf(copy * _model.Variables + variable);

    public int OriginOfIndex(int axis) => OriginOf(_firstIndex + axis);

    public int OriginOfStored(int node) => OriginOf(_firstIndex + _model.Grid.Axes + _storedFields.IndexOf(node));

    /// <summary>A parameter, like a mean, has a value for each member, repeated to fill a vector.</summary>
    public int SlotOfParameter(int parameter) => _firstParameter + parameter * Simd.Block;

    public int SlotOfMean(int node) => _firstMean + _means.IndexOf(node) * Simd.Block;
}
