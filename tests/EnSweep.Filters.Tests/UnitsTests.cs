namespace EnSweep.Filters.Tests;

/// <summary>Pressure in pascals beside mixing ratios, and observations far more precise than the prior.</summary>
public class UnitsTests
{
    public static TheoryData<string> Global => [.. Forms.Names.Where(form => !Forms.Named(form).Kind.IsLocal
        && form is not "ienkf-q, mq 4")];

    [Theory]
    [MemberData(nameof(Forms.Exact), MemberType = typeof(Forms))]
    public void Filter_is_the_Kalman_filter_in_random_units(string form) =>
        AssertKalman(form, isPrecise: false, tolerance: 1e-9, ofSpread: 1e-9);

    /// <summary>Members that agree to nine digits or more hold only the first few digits of their spread.</summary>
    [Theory]
    [MemberData(nameof(Forms.Exact), MemberType = typeof(Forms))]
    public void Filter_is_the_Kalman_filter_for_R_down_to_1e_minus_18_of_the_prior(string form) =>
        AssertKalman(form, isPrecise: true, tolerance: 1e-5, ofSpread: 1e-3);

    /// <summary>On a nonlinear model the members matter, and not only their mean and covariance.</summary>
    [Theory]
    [MemberData(nameof(Global))]
    public void Members_are_the_same_in_any_units_on_a_nonlinear_model(string form)
    {
        var scene = Scene.Lorenz(n: 6, m: 9, stride: 2);
        AssertSameInOtherUnits(scene, form, givesScales: false);
        AssertSameInOtherUnits(scene.WithCorrelatedErrors(), form, givesScales: false);
    }

    [Theory]
    [MemberData(nameof(Forms.All), MemberType = typeof(Forms))]
    public void Scales_make_a_small_ensemble_independent_of_the_units(string form) =>
        AssertSameInOtherUnits(Scene.Lorenz(n: 12, m: 6, stride: 2, square: 0), form, givesScales: true);

    [Fact]
    public void An_indefinite_block_of_small_variables_is_found_beside_a_large_one()
    {
        double[,] matrix = { { 1e12, 0, 0, 0 }, { 0, 1, -0.9, -0.9 }, { 0, -0.9, 1, -0.9 }, { 0, -0.9, -0.9, 1 } };
        Assert.Contains("indefinite", Assert.Throws<ArgumentException>(() => Covariance.FromMatrix(matrix)).Message);
    }

    [Theory]
    [InlineData("local")]
    [InlineData("local, root-block")]
    public void Local_filter_is_not_blinded_by_one_precise_observation(string form)
    {
        var scene = Scene.Lorenz(n: 8, m: 6, q: 0);
        scene = scene.WithObservationError(Mat.Build.DenseOfDiagonalArray([1e-18, 1, 1, 1, 1, 1, 1, 1]));
        scene = scene with { System = scene.System with { Model = new LinearMap(Dense.Identity(8)) } };
        var kalman = new ExactKalman(scene.Members);
        var r = Mat.Build.Dense(8, 8, (i, j) => scene.System.ObservationError[i, j]);
        var y = Vec.Build.Dense(scene.Observations);
        kalman.Cycle(Dense.Identity(8), Dense.Identity(8, 0), Dense.Identity(8), r, y);

        var analysis = scene.Analyse(Forms.Named(form) with { Localization = double.PositiveInfinity });

        Dense.AssertClose(kalman.Mean, analysis.Mean(), 1e-5);
        Dense.AssertClose(kalman.Covariance, analysis.Cov(), 1e-5);
    }

    private static void AssertKalman(string form, bool isPrecise, double tolerance, double ofSpread)
    {
        for (var seed = 0; seed < 150; seed++)
        {
            var problem = new RandomProblem(seed, isPrecise);
            var (kalman, units) = (new ExactKalman(problem.Members), problem.Units.Inverse());
            var (filter, ensemble) = (problem.NewFilter(Forms.Named(form)), problem.Members.ToEnsemble());
            foreach (var y in problem.Observations(cycles: 3))
            {
                kalman.Cycle(problem.M, problem.Q, problem.H, problem.R, y);
                Assert.False(filter.Assimilate(ensemble, [.. y]).Diverged);

                var covariance = ensemble.ToMatrix().Cov();
                Dense.AssertClose(units * kalman.Mean, units * ensemble.ToMatrix().Mean(), tolerance);
                Dense.AssertClose(units * kalman.Covariance * units, units * covariance * units, tolerance);
                Assert.InRange((covariance.Diagonal() / kalman.Covariance.Diagonal() - 1).InfinityNorm(), 0, ofSpread);
            }
        }
    }

    private static void AssertSameInOtherUnits(Scene scene, string form, bool givesScales)
    {
        var (system, n) = (scene.System, scene.Members.RowCount);

        // A small ensemble must choose among Q's equal components. Powers of two keep them equal.
        double[] scales = [.. Enumerable.Range(0, n).Select(i => Math.Pow(givesScales ? 8 : 10.1, 6 - 5 * i % 13))];
        var units = Mat.Build.DiagonalOfDiagonalArray(scales);
        var observed = Mat.Build.DiagonalOfDiagonalArray([.. scales.Where((_, i) => i % 2 == 0)]);
        Mat Entries(Covariance c) => Mat.Build.Dense(c.Size, c.Size, (i, j) => c[i, j]);
        var other = new Scene(
            system with { Model = new InUnits(system.Model, units), Scales = givesScales ? scales : null },
            units * scene.Members,
            [.. observed * Vec.Build.Dense(scene.Observations)]);
        other = other.WithModelError(units * Entries(system.ModelError) * units)
            .WithObservationError(observed * Entries(system.ObservationError) * observed);

        Filter one = scene.NewFilter(Forms.Named(form)), two = other.NewFilter(Forms.Named(form));
        Dense.AssertClose(scene.Analyse(one), units.Inverse() * other.Analyse(two), 1e-7);
        foreach (var read in Readers(one).Zip(Readers(two)))
            Dense.AssertClose(Dense.Read(n, read.First), units.Inverse() * Dense.Read(n, read.Second), 1e-7);
    }

    private static Action<Span<double>>[] Readers(Filter filter) =>
    [
        filter.GetAnalysisMean, filter.GetAnalysisSpread, filter.GetForecastMean, filter.GetForecastSpread,
        filter.HasSmoother ? filter.GetSmoothedMean : filter.GetAnalysisMean,
    ];

    private sealed class InUnits(IModel model, Mat units) : IModel
    {
        public int Size => model.Size;

        public void Advance(Ensemble ensemble, int steps)
        {
            var plain = (units.Inverse() * ensemble.ToMatrix()).ToEnsemble();
            model.Advance(plain, steps);
            (units * plain.ToMatrix()).CopyTo(ensemble);
        }
    }
}
