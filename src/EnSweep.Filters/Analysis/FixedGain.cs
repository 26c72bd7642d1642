namespace EnSweep.Filters;

/// <summary>
/// The Kalman gain in ensemble space, K = D(HA)ᵀR⁻¹, for anomalies A that stay the same from cycle to cycle. With a
/// linear H it is computed again only when Q or the set of missing observations changes.
/// </summary>
internal sealed class FixedGain(Problem problem, int columns)
{
    private readonly TangentObserver _observer = new(problem, columns);
    private readonly SingularValues _singular = new(problem.Workspace, problem.Observations, columns);
    private long _version = -1;

    /// <summary>(D(HA)ᵀR^−½)ᵀ, the transposed gain for a whitened innovation.</summary>
    public Matrix Transposed { get; } = problem.Workspace.Matrix(problem.Observations, columns);

    /// <summary>D^½ = [I + (HA)ᵀR⁻¹HA]^−½.</summary>
    public Matrix Root { get; } = problem.Workspace.Square(columns);

    /// <returns>Whether the gain was computed again.</returns>
    public bool Prepare(Moments prior, Precision precision, ObservationVector y)
    {
        if (_version == y.Version && problem.System.IsLinear)
            return false;
        _version = y.Version;
        precision.Whiten(_observer.Sensitivities(prior), Transposed);
        _singular.Decompose(Transposed, ridge: 1);
        _singular.Compose(static (square, _) => 1 / Math.Sqrt(1 + square), Root);
        _singular.ComposeAfterX(static (square, _) => 1 / (1 + square), Transposed);
        return true;
    }
}
