using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The Kalman gain in the coordinates of anomalies that change only with Q. With a linear H it is kept for as long as
/// the same observations are missing.
/// </summary>
internal sealed class FixedGain(Problem problem, int columns)
{
    private readonly TangentObserver _observer = new(problem, columns);
    private readonly SingularValues _singular = new(problem.Workspace, problem.Observations, columns);
    private long _pattern = -1;

    /// <summary>(D(HA)ᵀR^−½)ᵀ, the transpose of what takes a whitened innovation to w.</summary>
    public Matrix Transposed { get; } = problem.Workspace.Matrix(problem.Observations, columns);

    /// <summary>D^½.</summary>
    public Matrix Root { get; } = problem.Workspace.Square(columns);

    /// <returns>Whether it was worked out anew.</returns>
    public bool Follow(Moments prior, Precision precision, Readings readings)
    {
        if (_pattern == readings.Pattern && problem.System.Observations.IsLinear)
            return false;
        _pattern = readings.Pattern;
        precision.Whiten(_observer.Sensitivities(prior), Transposed);
        _singular.Decompose(Transposed, ridge: 1);
        _singular.Compose(static (square, _) => 1 / Math.Sqrt(1 + square), Root);
        _singular.ComposeAfterX(static (square, _) => 1 / (1 + square), Transposed);
        return true;
    }
}
