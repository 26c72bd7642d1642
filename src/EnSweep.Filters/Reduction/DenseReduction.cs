namespace EnSweep.Filters;

/// <summary>
/// Size reduction (the paper's §4) by the eigenvectors of the full covariance P = VΛVᵀ: A = V√ΛΩ, with the m − 1
/// leading components. Ω rotates them to lie nearest to a target ensemble, so the members do not depend on the signs
/// and the order that the decomposition happens to give.
/// </summary>
internal sealed class DenseReduction(Workspace workspace, int variables, int size)
{
    private readonly Matrix _covariance = workspace.Square(variables);
    private readonly Matrix _transposed = workspace.Matrix(size, variables);
    private readonly Matrix _components = workspace.Matrix(variables, Math.Min(size, variables));
    private readonly SymmetricEigen _eigen = new(workspace, variables);
    private readonly Procrustes _procrustes = new(workspace, Math.Min(size, variables), size);

    /// <summary>Reduces ZZᵀ + C, where a vector C stands for a diagonal matrix.</summary>
    public void Reduce(Matrix z, Matrix remaining, Matrix target, Matrix into)
    {
        z.TransposeTo(_transposed);
        Product.Symmetric(_transposed, _transposed, _covariance);
        Elementwise.AddCovariance(remaining, _covariance);
        Reduce(_covariance, target, into);
    }

    public void Reduce(Matrix covariance, Matrix target, Matrix into)
    {
        _eigen.Decompose(covariance);
        for (var j = 0; j < _components.Columns; j++)
        {
            var deviation = Math.Sqrt(Math.Max(_eigen.Values[j], 0));
            var direction = _eigen.Vectors.Row(j);
            for (var i = 0; i < direction.Length; i++)
                _components[i, j] = deviation * direction[i];
        }
        _procrustes.Rotate(_components, target, into);
    }
}
