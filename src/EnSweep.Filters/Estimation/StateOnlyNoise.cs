namespace EnSweep.Filters;

/// <summary>
/// Keeps model error off the estimated parameters. Q is zero for them, but an ensemble that is too small to span the
/// state adds the projection ΠQΠ, which is not. That would act as a random walk that nobody asked for.
/// </summary>
internal sealed class StateOnlyNoise(Problem problem, IAdditiveNoise noise) : IAdditiveNoise
{
    private readonly Matrix _parameters = problem.Workspace.Matrix(problem.System.Walks.Count, problem.EnsembleRank);

    public Matrix? InverseStretch => noise.InverseStretch;

    public void Add(Matrix anomalies, ref RandomStream random)
    {
        anomalies.CopyBlockTo(_parameters, from: (problem.StateVariables, 0));
        noise.Add(anomalies, ref random);
        _parameters.CopyBlockTo(anomalies, to: (problem.StateVariables, 0));
    }
}
