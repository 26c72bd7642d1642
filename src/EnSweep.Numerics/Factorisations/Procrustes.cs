namespace EnSweep.Numerics;

/// <summary>
/// The orthogonal Procrustes problem (Schönemann 1966): minimises ‖FΩ − G‖ subject to ΩΩᵀ = I, which keeps the
/// covariance FFᵀ. The factor F is n × rank, and the target G has at least as many columns. Ωᵀ is the polar factor of B
/// = GᵀF.
/// </summary>
internal sealed class Procrustes(Workspace workspace, int rank, int columns)
{
    private const double MaxCondition = 1e12;

    private readonly Matrix _overlap = workspace.Matrix(columns, rank);
    private readonly Matrix _spare = workspace.Matrix(columns, rank);
    private readonly Matrix _gram = workspace.Square(rank);
    private readonly NewtonSchulz _iteration = new(() => workspace.Square(rank));
    private readonly Matrix _rotation = workspace.Matrix(rank, columns);
    private readonly Matrix _singularVectors = workspace.Matrix(rank, columns);
    private readonly Cholesky _cholesky = new(workspace, rank);
    private readonly SymmetricEigen _eigen = new(workspace, rank);

    /// <summary>into = FΩ.</summary>
    public void Rotate(Matrix factor, Matrix target, Matrix into)
    {
        Product.TransposeMultiply(target, factor, _overlap);
        RotateBy(_overlap, factor, into);
    }

    /// <summary>Writes FΩ for a given B, where the distance is measured in another metric.</summary>
    public void RotateBy(Matrix overlap, Matrix factor, Matrix into)
    {
        overlap.CopyTo(_overlap);
        Product.Symmetric(_overlap, _overlap, _gram);

        // The eigenvalues of BᵀB = LLᵀ lie between 1/‖L⁻¹‖² and ‖BᵀB‖, in Frobenius norms.
        var highest = Math.Sqrt(Dots.SumOfSquares(_gram));
        var lowest = _cholesky.TryFactorise(_gram) ? 0.99 / Dots.SumOfSquares(_cholesky.InverseFactor) : 0;
        var mayIterate = highest < MaxCondition * lowest && lowest > 1e-100 && highest < 1e100;
        if (mayIterate && _iteration.TryOrthonormalise(_overlap, _gram, _spare, new(lowest, 1.001 * highest)))
            _overlap.TransposeTo(_rotation);
        else
            FindBySingularVectors();
        Product.Multiply(factor, _rotation, into);
    }

    /// <summary>Ω = VUᵀ for B = UΣVᵀ. Gram-Schmidt completes U where B is rank-deficient.</summary>
    private void FindBySingularVectors()
    {
        _eigen.Decompose(_gram);
        _overlap.TransposeTo(_rotation);
        Product.Multiply(_eigen.Vectors, _rotation, _singularVectors);
        GramSchmidt.Orthonormalise(_singularVectors, 0, rank);
        Product.TransposeMultiply(_eigen.Vectors, _singularVectors, _rotation);
    }
}
