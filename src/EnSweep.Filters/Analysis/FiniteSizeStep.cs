namespace EnSweep.Filters;

/// <summary>
/// The step under the finite-size prior of the EnKF-N (Bocquet, Raanes and Hannart 2015). It amounts to inflating the
/// prior covariance by λ² = (e + ‖w‖²/(m − 1))/c, with e = 1 + 1/m and c = m/(m − 1) before corrections.
/// </summary>
/// <param name="problem">Gives m, and the weight of the prior.</param>
/// <param name="observations">The number of rows of HA.</param>
/// <param name="isOnlyStep">Whether λ must fit the w at the step's end, since no further step follows.</param>
internal sealed class FiniteSizeStep(Problem problem, Extent observations, bool isOnlyStep) : IStep
{
    private const double Tolerance = 1e-8;
    private const int MaxRounds = 200;

    /// <summary>Beyond this λ², a collapsed ensemble's rounding errors would be fitted to the innovation.</summary>
    private const double MaxSquaredInflation = 1e6;

    private readonly GaussNewton _gaussNewton = new(problem.Workspace, observations, problem.EnsembleRank);
    private readonly SingularValues _singular = new(problem.Workspace, observations, problem.EnsembleRank);
    private readonly Matrix _scratch = problem.Workspace.Matrix(observations, problem.EnsembleRank);
    private readonly Vector _innovation = problem.Workspace.Vector(observations);
    private readonly Vector _projected = problem.Workspace.Vector(problem.EnsembleRank);

    public Vector Increment => _gaussNewton.Increment;

    /// <summary>This step if the options ask for it, and otherwise the plain Gauss-Newton step.</summary>
    public static IStep For(Problem problem, Extent observations, bool isOnlyStep) => problem.Options.FiniteSize > 0
        ? new FiniteSizeStep(problem, observations, isOnlyStep)
        : new GaussNewton(problem.Workspace, observations, problem.EnsembleRank, isOnlyStep);

    /// <summary>The plain step for the anomalies λA, whose coefficients are w/λ.</summary>
    public double Step(Iterate iterate, Matrix sensitivities, IPrecision precision, Vector innovation)
    {
        var inflation = Math.Sqrt(SquaredInflation(iterate, sensitivities, precision, innovation));
        Elementwise.Scale(inflation, sensitivities, _scratch);
        Elementwise.Scale(1 / inflation, iterate.W, iterate.W);
        var step = _gaussNewton.Step(iterate, _scratch, precision, innovation);
        foreach (var scaled in (ReadOnlySpan<Matrix>)[iterate.W, Increment, iterate.Root])
            Elementwise.Scale(inflation, scaled, scaled);
        if (iterate.IsIllConditioned)
            Elementwise.Scale(inflation, iterate.FlooredRoot, iterate.FlooredRoot);
        Elementwise.Scale(1 / inflation, iterate.InverseRoot, iterate.InverseRoot);
        return inflation * inflation * step;
    }

    private double SquaredInflation(Iterate iterate, Matrix sensitivities, IPrecision precision, Vector innovation)
    {
        precision.Whiten(sensitivities, _scratch);
        _singular.Decompose(_scratch, ridge: 1);

        // The mode correction makes λ = 1 where the observations carry no information.
        double m = problem.Members, unexplained = 1;
        foreach (var square in _singular.Squares.Values)
            unexplained += 1 / (1 + square);
        var mode = PortableMath.Pow(1 - 1 / (m * m), unexplained / (2 * m));
        var e = problem.Options.FiniteSize * (1 + 1 / m) / mode;
        var c = problem.Options.FiniteSize * mode * m / (m - 1);
        if (!isOnlyStep)
            return Math.Min((e + Dots.SumOfSquares(iterate.W) / (m - 1)) / c, MaxSquaredInflation);

        // Iterate λ² ← (e + ‖w(λ)‖²/(m − 1))/c. Since ‖w‖ grows with λ, this converges to the minimum nearest to 1.
        precision.Whiten(innovation, _innovation);
        Dots.Apply(_singular.ScaledLeftVectors, _innovation, _projected);
        double squared = 1, before = 0;
        for (var round = 0; round < MaxRounds && Math.Abs(squared - before) > Tolerance * squared; round++)
        {
            var length = 0.0;
            for (var i = 0; i < _projected.Length; i++)
            {
                var w = _projected[i] / (1 / squared + _singular.Squares[i]);
                length += w * w;
            }
            before = squared;
            squared = Math.Min((e + length / (m - 1)) / c, MaxSquaredInflation);
        }
        return squared;
    }
}
