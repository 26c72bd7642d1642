namespace EnSweep.Numerics;

/// <summary>
/// A factor F of a covariance, FFᵀ = S, that is the same in any units: F = diag(σ)C^½, where σ are the standard
/// deviations and C^½ is the symmetric root of the correlations.
/// </summary>
internal sealed class CovarianceRoot(Workspace workspace, int size)
{
    private readonly SymmetricEigen _eigen = new(workspace, size);
    private readonly Vector _deviations = workspace.Vector(size);

    /// <summary>The eigenvalues of the last C, the greatest first. Negative ones count as zero in F.</summary>
    public Vector Eigenvalues => _eigen.Values;

    public void Find(Matrix covariance, Matrix into)
    {
        for (var i = 0; i < size; i++)
            _deviations[i] = Math.Sqrt(Math.Max(covariance[i, i], 0));
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
                into[i, j] = _deviations[i] * _deviations[j] is not 0 and var scale ? covariance[i, j] / scale : 0;
        }
        _eigen.Decompose(into);
        _eigen.Compose(static (value, greatest) => value < 1e-15 * greatest ? 0 : Math.Sqrt(value), into);
        Elementwise.ScaleRows(_deviations, into, into);
    }
}
