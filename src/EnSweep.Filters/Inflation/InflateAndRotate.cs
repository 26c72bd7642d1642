namespace EnSweep.Filters;

/// <summary>
/// All that is done to the anomalies after an analysis, in order and where the method has it: the
/// <see cref="Relaxation"/>, the <see cref="AdaptiveInflation"/>, the fixed inflation λ and a random rotation U.
/// </summary>
internal sealed class InflateAndRotate(Problem problem)
{
    private readonly double _inflation =
        problem.Options.Kind.Supports.HasFlag(SupportedOptions.Inflation) ? problem.Options.Inflation : 1;

    private readonly Relaxation? _relaxation = problem.Options.Relaxes ? new(problem) : null;

    private readonly (RandomRotation Rotations, Matrix Scratch)? _rotating =
        problem.Options.Rotate && problem.Options.Kind.Supports.HasFlag(SupportedOptions.Rotate)
            ? (new(problem.Workspace, problem.EnsembleRank),
                problem.Workspace.Matrix(problem.Variables, problem.EnsembleRank))
            : null;

    public AdaptiveInflation? Adaptive { get; } = problem.Options.AdaptsInflation ? new(problem) : null;

    /// <summary>
    /// Widens the anomalies by all but λ, which the caller applies when it next copies them. Inflation makes up for an
    /// overconfident analysis, so a cycle without observations gets none.
    /// </summary>
    /// <param name="anomalies">The analysis' anomalies.</param>
    /// <param name="y">This cycle's observations.</param>
    /// <param name="scheme">The method.</param>
    /// <param name="prior">The anomalies before the analysis; null if only the scheme's forecast knows them.</param>
    /// <returns>λ.</returns>
    public double Inflate(Matrix anomalies, ObservationVector y, Scheme scheme, Matrix? prior)
    {
        if (y.IsEmpty)
            return 1;
        _relaxation?.Apply(anomalies, prior ?? _relaxation.PriorOf(scheme));
        Adaptive?.Apply(anomalies);

        // Estimated parameters take no inflation, so their anomalies are divided by the one to come.
        for (var i = problem.StateVariables; i < problem.Variables; i++)
        {
            foreach (ref var anomaly in anomalies.Row(i))
                anomaly /= _inflation;
        }
        return _inflation;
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
