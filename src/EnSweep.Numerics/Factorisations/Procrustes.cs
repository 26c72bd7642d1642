namespace EnSweep.Numerics;

/// <summary>
/// Turns a factor F (n × rank) to lie nearest to a target (n × columns, no fewer): FΩ with ΩΩᵀ = I, so that the
/// covariance FFᵀ stays. Ωᵀ is the polar factor of B = targetᵀF.
/// </summary>
internal sealed class Procrustes(Workspace workspace, int rank, int columns)
{
    private const double WorstCondition = 1e12;

    private readonly Matrix _overlap = workspace.Matrix(columns, rank);
    private readonly Matrix _spare = workspace.Matrix(columns, rank);
    private readonly Matrix _gram = workspace.Square(rank);
    private readonly NewtonSchulz _iteration = new(() => workspace.Square(rank));
    private readonly Matrix _rotation = workspace.Matrix(rank, columns);
    private readonly Matrix _singularVectors = workspace.Matrix(rank, columns);
    private readonly Cholesky _cholesky = new(workspace, rank);
    private readonly SymmetricEigen _eigen = new(workspace, rank);

    public void Turn(Matrix factor, Matrix target, Matrix into)
    {
        Product.TransposeMultiply(target, factor, _overlap);
        TurnBy(_overlap, factor, into);
    }

    /// <summary>The same with B given, for a distance that is measured in another metric.</summary>
    public void TurnBy(Matrix overlap, Matrix factor, Matrix into)
    {
        overlap.CopyTo(_overlap);
        Product.Symmetric(_overlap, _overlap, _gram);
        var highest = Math.Sqrt(Dots.SumOfSquares(_gram));
        var lowest = _cholesky.TryFactorise(_gram) ? 0.99 / Dots.SumOfSquares(_cholesky.InverseFactor) : 0;
        var mayIterate = highest < WorstCondition * lowest && lowest > 1e-100 && highest < 1e100;
        if (mayIterate && _iteration.TryOrthonormalise(_overlap, _gram, _spare, new(lowest, 1.001 * highest)))
            _overlap.TransposeTo(_rotation);
        else
            Decompose();
        Product.Multiply(factor, _rotation, into);
    }

    /// <summary>By singular vectors, completing those that a rank-deficient B leaves open.</summary>
    private void Decompose()
    {
        _eigen.Decompose(_gram);
        _overlap.TransposeTo(_rotation);
        Product.Multiply(_eigen.Vectors, _rotation, _singularVectors);
        GramSchmidt.Orthonormalise(_singularVectors, 0, rank);
        Product.TransposeMultiply(_eigen.Vectors, _singularVectors, _rotation);
    }
}
