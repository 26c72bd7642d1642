namespace EnSweep.Filters;

/// <summary>
/// Size reduction in the general form (the paper's Algorithm 1, lines 20 and 21). It keeps the m − 1 leading principal
/// components of [A₂, A^q]D^½, and rotates them to lie nearest to the part that the smoothed members explain.
/// </summary>
internal sealed class AugmentedReduction
{
    private readonly Augmentation _augmentation;
    private readonly Matrix _analysis;
    private readonly Matrix _target;
    private readonly Matrix _gram;
    private readonly LosslessReduction? _lossless;

    // The components come from AAᵀ or from AᵀA, whichever is smaller.
    private readonly (Matrix Transposed, DenseReduction Reduction)? _byRows;
    private readonly (SymmetricEigen Eigen, Matrix Leading, Matrix Components, Procrustes Procrustes)? _byColumns;

    /// <summary>Neighbouring local analyses must agree, so they take principal components even with m > n.</summary>
    public AugmentedReduction(Workspace workspace, int n, Augmentation augmentation, bool isLocal = false)
    {
        var (size, columns) = (augmentation.StateSize, augmentation.Size);
        _augmentation = augmentation;
        _analysis = workspace.Matrix(n, columns);
        _target = workspace.Matrix(n, size);
        _gram = workspace.Square(Math.Min(n, columns));
        if (n <= size && !isLocal)
        {
            _lossless = new LosslessReduction(workspace, n, columns, size);
        }
        else if (n <= columns)
        {
            _byRows = (workspace.Matrix(columns, n), new DenseReduction(workspace, n, size));
        }
        else
        {
            _byColumns = (new SymmetricEigen(workspace, columns), workspace.Matrix(columns, size),
                workspace.Matrix(n, size), new Procrustes(workspace, size, size));
        }
    }

    /// <summary>into = SR(AD^½), for A = [A₂, A^q].</summary>
    public void Reduce(Matrix augmented, Iterate iterate, Matrix into)
    {
        Product.Multiply(augmented, iterate.Root, _analysis);
        if (_lossless is not null)
        {
            _lossless.Reduce(_analysis, _augmentation.SmoothedDirections(iterate), into);
            return;
        }
        Product.Multiply(_analysis, _augmentation.SmoothedDirections(iterate), _target);
        if (_byRows is var (transposed, reduction))
        {
            _analysis.TransposeTo(transposed);
            Product.Multiply(_analysis, transposed, _gram);
            reduction.Reduce(_gram, _target, into);
        }
        else if (_byColumns is var (eigen, leading, components, procrustes))
        {
            Product.Symmetric(_analysis, _analysis, _gram);
            eigen.Decompose(_gram);
            for (var i = 0; i < leading.Rows; i++)
            {
                for (var j = 0; j < leading.Columns; j++)
                    leading[i, j] = eigen.Vectors[j, i];
            }
            Product.Multiply(_analysis, leading, components);
            procrustes.Rotate(components, _target, into);
        }
    }
}
