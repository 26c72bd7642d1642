namespace EnSweep.Filters;

/// <summary>A way to add model error to anomalies without adding members: a method's "Rand" or "Det".</summary>
internal interface IAdditiveNoise
{
    /// <summary>S⁻¹, where the last call multiplied the anomalies by S; null if it only added a draw.</summary>
    Matrix? InverseStretch { get; }

    /// <summary>Null if there is no model error. With m > n, no part of Q lies outside the ensemble's span.</summary>
    static IAdditiveNoise? For(Problem problem, AddNoise way) =>
        problem.System.ModelError.IsZero ? null
        : way == AddNoise.Rand ? new RandomNoise(problem)
        : problem.IsFullRank ? new DeterministicNoise(problem)
        : problem.StateVariables < problem.Variables ? new StateOnlyNoise(problem, Projected(problem, way))
        : Projected(problem, way);

    void Add(Matrix anomalies, ref RandomStream random);

    private static IAdditiveNoise Projected(Problem problem, AddNoise way) => way == AddNoise.Det
        ? new DeterministicNoise(problem)
        : new ResidualNoise(problem, isDependent: way == AddNoise.Dep);
}

/// <summary>
/// A ← A + Q^½Ξ/√(m − 1), with a standard normal Ξ (the paper's §5). A draw of m − 1 columns is a centred draw of m
/// members, so the mean does not change.
/// </summary>
internal sealed class RandomNoise(Problem problem) : IAdditiveNoise
{
    private readonly Matrix _white = problem.Workspace.Matrix(problem.Variables, problem.EnsembleRank);
    private readonly Matrix _coloured = problem.Workspace.Matrix(problem.Variables, problem.EnsembleRank);

    public Matrix? InverseStretch => null;

    public void Add(Matrix anomalies, ref RandomStream random)
    {
        random.FillNormal(_white);
        problem.System.ModelError.Colour(_white, _coloured, inAnyUnits: problem.IsFullRank);
        Elementwise.Combine(
            1, anomalies, Math.Sqrt(problem.NoiseScale) / Math.Sqrt(problem.EnsembleRank), _coloured, anomalies);
    }
}
