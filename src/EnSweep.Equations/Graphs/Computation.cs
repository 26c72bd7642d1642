namespace EnSweep.Equations.Graphs;

/// <summary>The sites of a model's fields. A system of scalars has no axis, and one site.</summary>
/// <param name="Shape">The sites along each axis.</param>
/// <param name="Periodic">For each axis, whether it wraps round. If not, its edge value repeats.</param>
internal sealed record SiteGrid(IReadOnlyList<int> Shape, IReadOnlyList<bool> Periodic)
{
    public int Axes => Shape.Count;

    public int Columns { get; } = Shape.ElementAtOrDefault(0) is > 0 and var length ? length : 1;

    public int Rows { get; } = Shape.ElementAtOrDefault(1) is > 0 and var length ? length : 1;

    public int Sites => Columns * Rows;

    /// <summary>The index within the grid whose value an index beyond its edge has.</summary>
    public int Inside(int axis, int index) => Periodic[axis]
        ? (index % Shape[axis] + Shape[axis]) % Shape[axis]
        : Math.Clamp(index, 0, Shape[axis] - 1);
}

/// <summary>All that the compiler needs of a model.</summary>
/// <param name="Graph">Its operations.</param>
/// <param name="Grid">Its sites.</param>
/// <param name="Parameters">How many it has.</param>
/// <param name="Initial">Writes the initial state.</param>
/// <param name="Step">The stages of a time step.</param>
/// <param name="Observe">Writes the observed quantities, if the model has any.</param>
internal sealed record Computation(
    Graph Graph, SiteGrid Grid, int Parameters, Stage Initial, IReadOnlyList<Stage> Step, Stage Observe)
{
    public int Variables => Initial.Results.Count;

    /// <summary>The rows that a result has: one for each site, or one alone if it is the same at all sites.</summary>
    public int SizeOf(int result) => Graph.IsField(result) ? Grid.Sites : 1;
}
