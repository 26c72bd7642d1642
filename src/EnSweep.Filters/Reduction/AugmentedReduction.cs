namespace EnSweep.Filters;

/// <summary>Lines 20 and 21 in the general form: from m + mq columns of anomalies back to m members.</summary>
internal sealed class AugmentedReduction
{
    private readonly Augmentation _augmentation;
    private readonly Matrix _analysis;
    private readonly Matrix _like;
    private readonly Matrix _gram;
    private readonly LosslessReduction? _lossless;

    // The components come from AAᵀ or from AᵀA, whichever is smaller.
    private readonly (Matrix Transposed, DenseReduction Reduction)? _byRows;
    private readonly (SymmetricEigen Eigen, Matrix Leading, Matrix Components, Procrustes Procrustes)? _byColumns;

    /// <summary>Neighbouring local analyses must choose alike, so they always take principal components.</summary>
    public AugmentedReduction(Workspace workspace, int n, Augmentation augmentation, bool isLocal = false)
    {
        var (size, columns) = (augmentation.StateSize, augmentation.Size);
        _augmentation = augmentation;
        (_analysis, _like) = (workspace.Matrix(n, columns), workspace.Matrix(n, size));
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
            _lossless.Reduce(_analysis, _augmentation.Explaining(iterate), into);
            return;
        }
        Product.Multiply(_analysis, _augmentation.Explaining(iterate), _like);
        if (_byRows is var (transposed, reduction))
        {
            _analysis.TransposeTo(transposed);
            Product.Multiply(_analysis, transposed, _gram);
            reduction.Reduce(_gram, _like, into);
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
            procrustes.Rotate(components, _like, into);
        }
    }
}
