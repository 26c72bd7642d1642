namespace EnSweep.Filters;

/// <summary>One row of the <see cref="DenseReduction"/> of ZZᵀ + C, for a diagonal C and eight sites at once.</summary>
internal sealed class BatchReduction(Workspace workspace, int variables, int size)
{
    private readonly BatchComponents? _components =
        BatchComponents.Fits(variables, size) ? new(workspace, variables, size) : null;

    private readonly BatchProcrustes _procrustes = new(workspace, size);
    private readonly Batch _factor = workspace.Batch(variables, size);
    private readonly Batch _rotation = workspace.Batch(size, size);
    private readonly Batch _row = workspace.Batch(size);

    private readonly DenseReduction _single = new(workspace, variables, size);
    private readonly Matrix _z = workspace.Matrix(variables, size);
    private readonly Matrix _reduced = workspace.Matrix(variables, size);
    private readonly Vector _remaining = workspace.Vector(variables);

    /// <summary>Z is the target of the rotation.</summary>
    public void Reduce(Batch z, Batch remaining, int row, Batch into)
    {
        _components?.Find(z, remaining, _factor);
        if (_components is not null && _procrustes.TryFindRotation(_factor, z, _rotation))
        {
            _factor.CopyRowTo(row, _row);
            Batched.Multiply(_rotation, _row, into);
            return;
        }

        // With more members than the domain has sites, or a rank-deficient ensemble, the sites go one at a time.
        for (var lane = 0; lane < Batch.Lanes; lane++)
        {
            z.CopyLaneTo(lane, _z);
            remaining.CopyLaneTo(lane, _remaining);
            _single.Reduce(_z, _remaining, target: _z, _reduced);
            into.SetLane(lane, _reduced.Row(row));
        }
    }
}
