namespace EnSweep.Filters;

/// <summary>A square root of ΠQΠ, where Π = AA⁺ projects on the ensemble's span (the paper's §5).</summary>
internal sealed class ProjectedNoise(Workspace workspace, Covariance modelError, int size)
{
    /// <summary>The largest condition number of AᵀA for which the quick way is accurate enough.</summary>
    private const double WorstCondition = 1e10;

    private readonly Matrix _small = workspace.Square(size);
    private readonly Matrix _basis = workspace.Matrix(modelError.Size, size);
    private readonly SymmetricEigen _eigen = new(workspace, size);
    private (PseudoInverse Inverse, SingularValues Singular)? _illConditioned;

    /// <summary>into = U(UᵀQU)^½ with U = A(AᵀA)^−½. This root varies smoothly between iterations.</summary>
    public void Project(Matrix anomalies, Matrix into)
    {
        Product.Symmetric(anomalies, anomalies, _small);
        _eigen.Decompose(_small);
        if (size >= modelError.Size || !(_eigen.Values[0] < WorstCondition * _eigen.Values[size - 1] - 1e-190))
        {
            ProjectInAnyUnits(anomalies, into);
            return;
        }
        _eigen.Compose(static (value, _) => Math.Sqrt(1 / value), _small);
        Product.Multiply(anomalies, _small, into);

        // AᵀA has the square of A's condition number. U ← U(3I − UᵀU)/2 removes the error that this left.
        Product.Symmetric(into, into, _small);
        Elementwise.Scale(-0.5, _small, _small);
        _small.AddToDiagonal(1.5);
        Product.Multiply(into, _small, _basis);

        modelError.Multiply(_basis, into);
        Product.TransposeMultiply(_basis, into, _small);
        _eigen.Decompose(_small);
        _eigen.Compose(static (value, _) => Math.Sqrt(Math.Max(value, 0)), _small);
        Product.Multiply(_basis, _small, into);
    }

    /// <summary>into = A(A⁺QA⁺ᵀ)^½.</summary>
    private void ProjectInAnyUnits(Matrix anomalies, Matrix into)
    {
        var (inverse, singular) =
            _illConditioned ??= (new(workspace, modelError.Size, size), new(workspace, modelError.Size, size));
        modelError.MultiplyByRoot(inverse.FromSingularValues(anomalies), _basis);
        singular.Decompose(_basis);
        singular.Compose(static (square, _) => Math.Sqrt(square), _small);
        Product.Multiply(anomalies, _small, into);
    }
}
