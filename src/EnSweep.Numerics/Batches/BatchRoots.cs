namespace EnSweep.Numerics;

/// <summary><see cref="SquareRoots"/> of a batch. All lanes take the steps that the worst of them needs.</summary>
internal sealed class BatchRoots(Workspace workspace, int size)
{
    private readonly NewtonSchulz _iteration = new(() => workspace.Batch(size, size));
    private readonly Batch _norms = workspace.Batch(1);

    /// <summary>Returns false, with nothing written, if in some lane I + N is ill-conditioned or not finite.</summary>
    public bool TryOfIdentityPlus(Batch n, Batch? root, Batch inverseRoot) =>
        _iteration.TryRoots(n, Batched.GreatestSumOfSquares((Batch)_iteration.Square(n), _norms), root, inverseRoot);
}
