namespace EnSweep.Filters;

/// <summary>
/// The covariance recursion of Rauch, Tung and Striebel (1965) for the w of a <see cref="WindowStage"/>.
/// </summary>
internal sealed class SmoothedCovariance(Workspace workspace, int size, int variables)
{
    private readonly Matrix _gain = workspace.Matrix(variables, size), _scratch = workspace.Matrix(variables, size);
    private readonly Matrix _transposed = workspace.Square(size), _covariance = workspace.Square(size);
    private readonly Matrix _left = workspace.Square(size), _half = workspace.Square(size);
    private SymmetricEigen? _eigen;

    /// <summary>
    /// Returns T[I − Jᵀ(I − Σ)J]Tᵀ with J = A⁺Z, where Σ is the next stage's result, or I at the window's end.
    /// </summary>
    public Matrix Find(Matrix root, Matrix z, MixedFactor analysis, Matrix? later)
    {
        _left.Clear();
        if (later is not null)
        {
            analysis.Solve(z, _scratch, into: _gain);
            Product.Multiply(later, _gain, _scratch);
            Elementwise.Subtract(_scratch, _gain, _scratch);
            Product.Symmetric(_gain, _scratch, _left);
        }
        _left.AddToDiagonal(1);
        root.TransposeTo(_transposed);
        Product.Multiply(_left, _transposed, _half);
        Product.Symmetric(_transposed, _half, _covariance);
        return _covariance;
    }

    /// <summary>The symmetric root, valid until the next call.</summary>
    public Matrix RootOf(Matrix covariance)
    {
        (_eigen ??= new(workspace, size)).Decompose(covariance);
        _eigen.Compose(static (value, _) => Math.Sqrt(Math.Max(value, 0)), _half);
        return _half;
    }
}
