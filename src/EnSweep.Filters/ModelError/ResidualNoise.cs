namespace EnSweep.Filters;

/// <summary>
/// Sqrt-Add-Z and Sqrt-Dep of Raanes, Carrassi and Bertino (2015). They add the part of Q within the ensemble's span
/// deterministically, and draw the part outside it:
///   A ← AS + (I − AA⁺)Z,   S = (I + N)^½,   N = A⁺QA⁺ᵀ
/// In Add-Z, Z is an independent draw from Q. Dep correlates it with the stretch S, as Q demands.
/// </summary>
internal sealed class ResidualNoise(Problem problem, bool isDependent) : IAdditiveNoise
{
    private readonly DeterministicNoise _within = new(problem);
    private readonly RandomNoise _random = new(problem);
    private readonly PseudoInverse _inverse = new(problem.Workspace, problem.Variables, problem.EnsembleRank);
    private readonly SymmetricEigen _eigen = new(problem.Workspace, problem.EnsembleRank);
    private readonly Matrix _draw = problem.Workspace.Matrix(problem.Variables, problem.EnsembleRank);
    private readonly Matrix _cross = problem.Workspace.Matrix(problem.Variables, problem.EnsembleRank);
    private readonly Matrix _tall = problem.Workspace.Matrix(problem.Variables, problem.EnsembleRank);
    private readonly Matrix _coefficients = problem.Workspace.Square(problem.EnsembleRank);
    private readonly Matrix _function = problem.Workspace.Square(problem.EnsembleRank);
    private readonly Matrix _explained = problem.Workspace.Square(problem.EnsembleRank);

    public Matrix InverseStretch => _within.InverseStretch;

    public void Add(Matrix anomalies, ref RandomStream random)
    {
        var transposedInverse = _inverse.Transposed(anomalies);
        _draw.Clear();
        _random.Add(_draw, ref random);

        // With Q = qI, the parts within and outside the span are independent.
        if (isDependent && !problem.System.ModelError.IsIsotropic)
            Correlate(transposedInverse);

        // Z ← (I − AA⁺)Z
        Product.TransposeMultiply(transposedInverse, _draw, _coefficients);
        Product.Multiply(anomalies, _coefficients, _tall);
        Elementwise.Subtract(_draw, _tall, _draw);

        _within.Add(anomalies, ref random);
        Elementwise.Add(anomalies, _draw, anomalies);
    }

    /// <summary>Z ← Z + QA⁺ᵀ[(S + I)⁻¹ − N⁺A⁺Z].</summary>
    private void Correlate(Matrix transposedInverse)
    {
        problem.System.ModelError.Multiply(transposedInverse, _cross);
        Elementwise.Scale(problem.NoiseScale, _cross, _cross);
        Product.TransposeMultiply(transposedInverse, _cross, _function);
        _eigen.Decompose(_function);

        Product.TransposeMultiply(transposedInverse, _draw, _coefficients);
        _eigen.Compose(static (value, greatest) => value <= 1e-12 * greatest + 1e-200 ? 0 : 1 / value, _function);
        Product.Multiply(_function, _coefficients, _explained);
        _eigen.Compose(static (value, _) => 1 / (Math.Sqrt(1 + Math.Max(value, 0)) + 1), _function);
        Elementwise.Subtract(_function, _explained, _coefficients);
        Product.Multiply(_cross, _coefficients, _tall);
        Elementwise.Add(_draw, _tall, _draw);
    }
}
