namespace EnSweep.Numerics;

/// <summary><see cref="SquareRoots"/> of a batch. All lanes take the steps that the worst of them needs.</summary>
internal sealed class BatchRoots(Workspace workspace, int size)
{
    private readonly NewtonSchulz _iteration = new(() => workspace.Batch(size, size));
    private readonly Batch _norms = workspace.Batch(1);
    private readonly SquareRoots _single = new(workspace, size);
    private readonly Matrix _n = workspace.Square(size);
    private readonly Matrix _root = workspace.Square(size);
    private readonly Matrix _inverseRoot = workspace.Square(size);

    public void OfIdentityPlus(Batch n, Batch root, Batch inverseRoot)
    {
        var highest = NewtonSchulz.Bound(Batched.GreatestSumOfSquares((Batch)_iteration.Square(n), _norms));
        if (highest < NewtonSchulz.WorstCondition)
        {
            _iteration.Roots(n, highest, root, inverseRoot);
            return;
        }
        for (var lane = 0; lane < Batch.Lanes; lane++)
        {
            n.CopyLaneTo(lane, _n);
            _single.OfIdentityPlus(_n, _root, _inverseRoot);
            root.SetLane(lane, _root);
            inverseRoot.SetLane(lane, _inverseRoot);
        }
    }
}
