namespace EnSweep.Filters;

/// <summary>A ← λAU after an analysis: the inflation λ and a random rotation U, where the method has them.</summary>
internal sealed class InflateAndRotate(Problem problem)
{
    private readonly double _inflation =
        problem.Options.Kind.Supports.HasFlag(SupportedOptions.Inflation) ? problem.Options.Inflation : 1;

    private readonly (RandomRotation Rotations, Matrix Scratch)? _rotating =
        problem.Options.Rotate && problem.Options.Kind.Supports.HasFlag(SupportedOptions.Rotate)
            ? (new(problem.Workspace, problem.EnsembleRank),
                problem.Workspace.Matrix(problem.Variables, problem.EnsembleRank))
            : null;

    /// <summary>Inflation makes up for an overconfident analysis, so a cycle without observations gets none.</summary>
    public double InflationAfter(bool hasObservations) => hasObservations ? _inflation : 1;

    /// <summary>Estimated parameters take no inflation, so their anomalies are divided by the one to come.</summary>
    public void SpareParameters(Matrix anomalies, double inflation)
    {
        for (var i = problem.StateVariables; i < problem.Variables; i++)
        {
            foreach (ref var anomaly in anomalies.Row(i))
                anomaly /= inflation;
        }
    }

    /// <returns>The rotation, if there is one. Valid until the next call.</returns>
    public Matrix? Rotate(Matrix anomalies, ref RandomStream random)
    {
        if (_rotating is not var (rotations, scratch))
            return null;
        var rotation = rotations.Draw(ref random);
        Product.Multiply(anomalies, rotation, scratch);
        scratch.CopyTo(anomalies);
        return rotation;
    }
}
