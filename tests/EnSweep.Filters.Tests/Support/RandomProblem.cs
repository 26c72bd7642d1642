namespace EnSweep.Filters.Tests;

/// <summary>
/// A linear system with m > n whose variables have units up to 1e12 apart. The seed also decides whether the model
/// mixes them, whether H picks them, and whether Q and R are diagonal, full or, for Q, singular.
/// </summary>
internal sealed class RandomProblem
{
    private readonly IObservationOperator _observations;
    private readonly Mat _noise;

    /// <param name="seed">Chooses everything.</param>
    /// <param name="isPrecise">Whether the observations' variances go down to 1e-18 of the prior's.</param>
    public RandomProblem(int seed, bool isPrecise)
    {
        var random = new Random(seed);
        bool Toss() => random.Next(2) == 0;
        Mat Powers(int size, int least, int most) => Mat.Build.DiagonalOfDiagonalArray(
            [.. Enumerable.Range(0, size).Select(_ => 0.9 * Math.Pow(10, Toss() ? most : random.Next(least, most)))]);
        Mat Shape(int size, double scale) =>
            Toss() ? Dense.Identity(size, scale) : Dense.Correlated(size, scale, random.Next());

        var (n, stride, picks) = (random.Next(2, 7), random.Next(1, 4), Toss());
        var p = (n - 1) / stride + 1;
        Units = random.Next(4) == 0 ? Dense.Identity(n) : Powers(n, -6, 6);
        Members = Units * (1 + Dense.Gaussian(n, n + 1 + (Toss() ? 0 : random.Next(6)), random.Next()));
        M = Toss() ? Dense.Identity(n) : Units * Dense.Gaussian(n, n, random.Next()).QR().Q * Units.Inverse();
        var noisy = random.Next(4) == 0 ? Mat.Build.DenseDiagonal(n, n, _ => random.Next(2)) * Units : Units;
        var shape = Shape(n, 0.5);
        (Q, _noise) = (noisy * shape * noisy, noisy * shape.Cholesky().Factor);

        var selection = Mat.Build.Dense(p, n, (i, j) => j == i * stride ? 1 : 0);
        var observedUnits = picks ? selection * Units * selection.Transpose() : Powers(p, -6, 6);
        H = picks ? selection : observedUnits * Dense.Gaussian(n, n, random.Next()).QR().Q.SubMatrix(0, p, 0, n)
            * Units.Inverse();
        _observations = picks ? new StridedObservations(n, stride, 0) : new LinearMap(H, saysLinear: Toss());
        var deviations = isPrecise ? observedUnits * Powers(p, -9, 0) : observedUnits;
        R = deviations * Shape(p, 1) * deviations;
    }

    /// <summary>The size of each variable, on the diagonal.</summary>
    public Mat Units { get; }

    public Mat Members { get; }

    public Mat M { get; }

    public Mat Q { get; }

    public Mat H { get; }

    public Mat R { get; }

    public Filter NewFilter(FilterOptions options) => new(
        new StateSpace(new LinearMap(M), 1, Q.ToCovariance(), _observations, R.ToCovariance()),
        Members.ColumnCount,
        options);

    /// <summary>Observations of a truth that starts as the first member.</summary>
    public IEnumerable<Vec> Observations(int cycles)
    {
        var truth = Members.Column(0);
        for (var cycle = 0; cycle < cycles; cycle++)
        {
            truth = M * truth + _noise * Dense.Gaussian(M.RowCount, 1, 2 * cycle).Column(0);
            yield return H * truth + R.Cholesky().Factor * Dense.Gaussian(H.RowCount, 1, 2 * cycle + 1).Column(0);
        }
    }
}
