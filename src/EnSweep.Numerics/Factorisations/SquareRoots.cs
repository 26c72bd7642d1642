namespace EnSweep.Numerics;

/// <summary>
/// (I + N)^½ and (I + N)^−½ for a positive semi-definite N, by <see cref="NewtonSchulz"/>. Pass null for a root that is
/// not needed.
/// </summary>
internal sealed class SquareRoots(Workspace workspace, int size)
{
    private readonly NewtonSchulz _iteration = new(() => workspace.Square(size));
    private readonly SymmetricEigen _eigen = new(workspace, size);

    /// <summary>Returns false, with nothing written, if I + N is ill-conditioned or not finite.</summary>
    public bool TryOfIdentityPlus(Matrix n, Matrix? root, Matrix? inverseRoot) =>
        _iteration.TryRoots(n, Dots.SumOfSquares(_iteration.Square(n)), root, inverseRoot);

    /// <summary>
    /// Falls back on N's eigenvectors, with errors relative to its greatest eigenvalue. The roots are NaN if N is not
    /// finite.
    /// </summary>
    public void OfIdentityPlus(Matrix n, Matrix? root, Matrix? inverseRoot)
    {
        if (TryOfIdentityPlus(n, root, inverseRoot))
            return;
        _eigen.Decompose(n);
        if (root is not null)
            _eigen.Compose(static (value, _) => Math.Sqrt(1 + Math.Max(value, 0)), root);
        if (inverseRoot is not null)
            _eigen.Compose(static (value, _) => 1 / Math.Sqrt(1 + Math.Max(value, 0)), inverseRoot);
    }
}
