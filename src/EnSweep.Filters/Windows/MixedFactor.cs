namespace EnSweep.Filters;

/// <summary>
/// Anomalies A = LΩ for a covariance P = LLᵀ. A column of L alone would make its member an outlier in a few variables,
/// so the fixed orthonormal rows of Ω share the spread among all.
/// </summary>
internal sealed class MixedFactor
{
    /// <summary>The least share of a variance that the variables before it may leave unexplained.</summary>
    private const double SmallestPivot = 1e-6;

    private readonly Cholesky _cholesky;
    private readonly Matrix _mixing;
    private readonly Vector _halfway;

    public MixedFactor(Workspace workspace, int variables, int size)
    {
        _cholesky = new Cholesky(workspace, variables, SmallestPivot);
        _mixing = workspace.Matrix(variables, size);
        _halfway = workspace.Vector(variables);
        RandomRotation.Fixed(size).CopyBlockTo(_mixing);
    }

    /// <summary>Writes A, or returns false if P is nearly singular.</summary>
    public bool TryFind(Matrix covariance, Matrix into)
    {
        if (!_cholesky.TryFactorise(covariance))
            return false;
        Product.TransposeMultiply(_cholesky.TransposedFactor, _mixing, into);
        return true;
    }

    /// <summary>into = A⁺x.</summary>
    public void Solve(Vector x, Vector into)
    {
        Dots.Apply(_cholesky.InverseFactor, x, _halfway);
        Product.TransposeApply(_mixing, _halfway, into);
    }

    /// <summary>into = A⁺X, with scratch of X's shape.</summary>
    public void Solve(Matrix x, Matrix scratch, Matrix into)
    {
        Product.Multiply(_cholesky.InverseFactor, x, scratch);
        Product.TransposeMultiply(_mixing, scratch, into);
    }

    /// <summary>into = A⁺ᵀw.</summary>
    public void SolveTransposed(Vector w, Vector into)
    {
        Dots.Apply(_mixing, w, _halfway);
        Product.TransposeApply(_cholesky.InverseFactor, _halfway, into);
    }
}
