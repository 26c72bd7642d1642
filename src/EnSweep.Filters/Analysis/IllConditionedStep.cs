namespace EnSweep.Filters;

/// <summary>
/// The Gauss-Newton step for observations so precise that the rounding errors of (HA)ᵀR⁻¹HA would swamp the other
/// observations. It uses the singular value decomposition R^−½HA = UΣVᵀ instead:
///   D^½ = V(I + Σ²)^−½Vᵀ,   Δw = V(I + Σ²)⁻¹(ΣUᵀR^−½d − Vᵀw)
/// </summary>
internal sealed class IllConditionedStep(Workspace workspace, Extent observations, int size)
{
    private readonly SingularValues _singular = new(workspace, observations, size);
    private readonly Matrix _whitened = workspace.Matrix(observations, size);
    private readonly Vector _residual = workspace.Vector(observations);
    private readonly Vector _observedStep = workspace.Vector(observations);
    private readonly Vector _descent = workspace.Vector(size);
    private readonly Vector _scratch = workspace.Vector(size);
    private readonly Vector _turnedW = workspace.Vector(size);

    /// <summary>Sets the roots of D, and writes Δw. It leaves w as it is.</summary>
    public void Take(Iterate iterate, Matrix sensitivities, IPrecision precision, Vector innovation, Vector increment)
    {
        precision.Whiten(sensitivities, _whitened);
        _singular.Decompose(_whitened, ridge: 1);
        _singular.Compose(static (square, _) => 1 / Math.Sqrt(1 + square), iterate.Root);
        _singular.Compose(static (square, _) => Floored(square), iterate.FlooredRoot);
        _singular.Compose(static (square, _) => 1 / Floored(square), iterate.InverseRoot);

        // The whitened innovations of precise observations are huge. A second pass removes their rounding errors.
        precision.Whiten(innovation, _residual);
        increment.Clear();
        for (var pass = 0; pass < 2; pass++)
        {
            Elementwise.Add(iterate.W, increment, _scratch);
            Dots.Apply(_singular.Vectors, _scratch, _turnedW);
            Dots.Apply(_singular.ScaledLeftVectors, _residual, _descent);
            for (var i = 0; i < size; i++)
                _descent[i] = (_descent[i] - _turnedW[i]) / (1 + _singular.Squares[i]);
            Product.TransposeApply(_singular.Vectors, _descent, _scratch);
            Elementwise.Add(increment, _scratch, increment);
            Dots.Apply(_whitened, _scratch, _observedStep);
            Elementwise.Subtract(_residual, _observedStep, _residual);
        }
    }

    private static double Floored(double square) => Math.Max(1 / Math.Sqrt(1 + square), Transform.Floor);
}
