namespace EnSweep.Filters;

/// <summary>
/// The step of <see cref="GaussNewton"/> with a triangular root of D, which is cheaper than the symmetric one: I +
/// (HA)ᵀR⁻¹HA = LLᵀ, T = L⁻ᵀ, and Δw = TTᵀ[(HA)ᵀR⁻¹d − w].
/// </summary>
internal sealed class CholeskyStep(Workspace workspace, Extent observations, int size)
{
    /// <summary>A bound on the trace of (HA)ᵀR⁻¹HA, and so on the condition number.</summary>
    private const double MaxCondition = 1e6;

    private readonly Matrix _weighted = workspace.Matrix(observations, size);
    private readonly Matrix _hessian = workspace.Square(size);
    private readonly Vector _halfway = workspace.Vector(size);
    private readonly Cholesky _cholesky = new(workspace, size);

    /// <summary>T, an upper triangle.</summary>
    public Matrix Root { get; } = workspace.Square(size);

    public Matrix InverseRoot => _cholesky.TransposedFactor;

    /// <summary>The last Δw.</summary>
    public Vector Increment { get; } = workspace.Vector(size);

    /// <summary>Updates w and T. Returns false if D is ill-conditioned or not finite.</summary>
    public bool TryTake(Vector w, Matrix sensitivities, IPrecision precision, Vector innovation)
    {
        precision.Multiply(sensitivities, _weighted);
        Product.Symmetric(sensitivities, _weighted, _hessian);
        _hessian.AddToDiagonal(1);
        if (!(_hessian.Trace() < MaxCondition && _cholesky.TryFactorise(_hessian)))
            return false;
        _cholesky.InverseFactor.TransposeTo(Root);
        Product.TransposeApply(_weighted, innovation, Increment);
        Elementwise.Subtract(Increment, w, Increment);
        Product.TransposeApply(Root, Increment, _halfway);
        Product.TransposeApply(_cholesky.InverseFactor, _halfway, Increment);
        Elementwise.Add(w, Increment, w);
        return true;
    }
}
