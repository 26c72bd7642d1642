namespace EnSweep.Filters;

/// <summary>
/// Size reduction, SR on line 21, by the eigenvectors of the full covariance: its leading components, turned to lie
/// nearest to a given ensemble, which frees them from the signs and order that the decomposition happens to give.
/// </summary>
internal sealed class DenseReduction(Workspace workspace, int variables, int size)
{
    private readonly Matrix _covariance = workspace.Square(variables);
    private readonly Matrix _transposed = workspace.Matrix(size, variables);
    private readonly Matrix _components = workspace.Matrix(variables, Math.Min(size, variables));
    private readonly SymmetricEigen _eigen = new(workspace, variables);
    private readonly Procrustes _procrustes = new(workspace, Math.Min(size, variables), size);

    /// <summary>Reduces ZZᵀ + C, where a vector C stands for a diagonal matrix.</summary>
    public void Reduce(Matrix z, Matrix remaining, Matrix like, Matrix into)
    {
        z.TransposeTo(_transposed);
        Product.Symmetric(_transposed, _transposed, _covariance);
        Elementwise.AddCovariance(remaining, _covariance);
        Reduce(_covariance, like, into);
    }

    public void Reduce(Matrix covariance, Matrix like, Matrix into)
    {
        _eigen.Decompose(covariance);
        for (var j = 0; j < _components.Columns; j++)
        {
            var deviation = Math.Sqrt(Math.Max(_eigen.Values[j], 0));
            var direction = _eigen.Vectors.Row(j);
            for (var i = 0; i < direction.Length; i++)
                _components[i, j] = deviation * direction[i];
        }
        _procrustes.Rotate(_components, like, into);
    }
}
