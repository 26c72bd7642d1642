namespace EnSweep.Filters;

/// <summary>
/// Size reduction with m > n, where nothing is lost: any factor X of P becomes one of m − 1 columns. With X = LB and
/// orthonormal rows in B, the result is LΩ, rotated to lie nearest to the target in the metric of P⁻¹. No step compares
/// one variable with another, so the result is the same in any units.
/// </summary>
internal sealed class LosslessReduction(Workspace workspace, int variables, int columns, int size)
{
    private readonly Matrix _basisRows = workspace.Matrix(variables, columns);
    private readonly Matrix _basis = workspace.Matrix(columns, variables);
    private readonly Matrix _factor = workspace.Square(variables);
    private readonly Matrix _overlap = workspace.Matrix(size, variables);
    private readonly Procrustes _procrustes = new(workspace, variables, size);

    /// <param name="x">X.</param>
    /// <param name="towards">The W for which XW is the target. Null takes X's first columns.</param>
    /// <param name="into">Receives the anomalies.</param>
    public void Reduce(Matrix x, Matrix? towards, Matrix into)
    {
        x.CopyTo(_basisRows);
        GramSchmidt.Orthonormalise(_basisRows, 0, variables);
        _basisRows.TransposeTo(_basis);
        Product.Multiply(x, _basis, _factor);
        if (towards is null)
            _basis.CopyBlockTo(_overlap);
        else
            Product.TransposeMultiply(towards, _basis, _overlap);
        _procrustes.RotateBy(_overlap, _factor, into);
    }
}

/// <summary>Adds a covariance C to anomalies Z with m > n, exactly, whatever Z's rank.</summary>
internal sealed class LosslessSum(Workspace workspace, int variables, int size)
{
    private readonly Matrix _joined = workspace.Matrix(variables, size + variables);
    private readonly Matrix _root = workspace.Square(variables);
    private readonly CovarianceRoot _roots = new(workspace, variables);
    private readonly LosslessReduction _reduction = new(workspace, variables, size + variables, size);

    /// <summary>Takes a new C, where a vector stands for a diagonal matrix.</summary>
    public void SetCovariance(Matrix covariance)
    {
        if (covariance is not Vector diagonal)
        {
            _roots.Find(covariance, _root);
            return;
        }
        _root.Clear();
        for (var i = 0; i < variables; i++)
            _root[i, i] = Math.Sqrt(diagonal[i]);
    }

    public void Add(Matrix z, Matrix into)
    {
        Augmentation.Concatenate(z, _root, _joined);
        _reduction.Reduce(_joined, towards: null, into);
    }
}
