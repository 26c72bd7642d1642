namespace EnSweep.Filters.Tests;

/// <summary>Variables and observations whose coordinates are NaN.</summary>
public class NowhereTests
{
    private const double Nowhere = double.NaN;

    public static TheoryData<string> Plain => ["letkf", "local-ensrf", "local", "local, root-block"];

    public static MatrixTheoryData<string, bool> LocalAndErrors => RobustnessTests.LocalFormsAndErrors;

    /// <summary>Three equal variables of variance 1, and R = I: k observations give the mean Σy/(k + 1).</summary>
    [Theory]
    [MemberData(nameof(Plain))]
    public void A_variable_that_lies_nowhere_takes_every_observation(string form)
    {
        var analysis = Triplets([0, 100, Nowhere], [1, 2, double.NaN]).Analyse(Forms.Named(form));

        Dense.AssertClose(Vec.Build.Dense([0.5, 1, 1]), analysis.Mean(), 1e-9);
        Dense.AssertClose(Vec.Build.Dense([0.5, 0.5, 1.0 / 3]), analysis.Cov().Diagonal(), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Plain))]
    public void An_observation_of_such_a_variable_reaches_every_variable(string form)
    {
        var analysis = Triplets([0, 100, Nowhere], [double.NaN, double.NaN, 3]).Analyse(Forms.Named(form));

        Dense.AssertClose(Vec.Build.Dense(3, 1.5), analysis.Mean(), 1e-9);
        Dense.AssertClose(Vec.Build.Dense(3, 0.5), analysis.Cov().Diagonal(), 1e-9);
    }

    /// <summary>The mean of a field with model error, which a local method must treat as the global one does.</summary>
    [Theory]
    [MemberData(nameof(Plain))]
    public void An_observation_that_lies_nowhere_gives_the_Kalman_filters_mean(string form)
    {
        var average = Mat.Build.Dense(1, 6, 1.0 / 6);
        var system = new StateSpace(
            new LinearMap(Dense.Identity(6)), 1, Covariance.ScaledIdentity(6, 0.5), new LinearMap(average),
            Covariance.ScaledIdentity(1, 0.1))
        {
            Geometry = new Geometry(Column([0, 10, 20, 30, 40, 50]), observations: Column([Nowhere])),
        };
        var scene = new Scene(system, Dense.Gaussian(6, 8, seed: 1), [3]);
        var kalman = new ExactKalman(scene.Members);
        kalman.Cycle(Dense.Identity(6), Dense.Identity(6, 0.5), average, Dense.Identity(1, 0.1), Vec.Build.Dense(1, 3));

        Dense.AssertClose(kalman.Mean, scene.Analyse(Forms.Named(form) with { Tolerance = 1e-9 }).Mean(), 1e-7);
    }

    [Theory]
    [MemberData(nameof(LocalAndErrors))]
    public void On_a_nonlinear_model_it_gets_the_analysis_of_the_global_method(string form, bool correlated)
    {
        var scene = Ring(nowhere: [0, 7, 12]);
        scene = correlated ? scene.WithCorrelatedErrors() : scene;
        var options = Forms.Named(form);
        var globalMethod = options.Method switch
        {
            Method.Letkf => Method.Etkf,
            Method.LocalEnsrf => Method.Ensrf,
            _ => Method.IenkfQ,
        };

        Mat local = scene.Analyse(options), global = scene.Analyse(options with { Method = globalMethod });

        var isGlobal = Enumerable.Range(0, 18).Where(i => (local.Row(i) - global.Row(i)).InfinityNorm() < 1e-12);
        Assert.Equal([0, 7, 12], isGlobal);
    }

    [Theory]
    [InlineData(Variant.Transform, false)]
    [InlineData(Variant.Transform, true)]
    [InlineData(Variant.Bundle, false)]
    public void Without_a_taper_local_IEnKF_Q_stays_the_Kalman_filter_and_smoother(Variant variant, bool isGeneral)
    {
        Mat model = Dense.Gaussian(5, 5, seed: 1).QR().Q, members = Dense.Gaussian(5, 7, seed: 2);
        var places = Column([0, 1, Nowhere, 3, Nowhere]);
        var system = new StateSpace(
            new LinearMap(model), 1, Covariance.ScaledIdentity(5, 0.3), new StridedObservations(5, 1, 0),
            Covariance.ScaledIdentity(5, 0.5))
        {
            Geometry = new Geometry(places, observations: isGeneral ? places : null),
        };
        var scene = new Scene(system, members, [1, 2, 3, 4, 5]);
        var filter = scene.NewFilter(new FilterOptions
        {
            Method = Method.LocalIenkfQ,
            Variant = variant,
            Localization = double.PositiveInfinity,
        });
        var y = Vec.Build.Dense(scene.Observations);
        var kalman = new ExactKalman(members);
        kalman.Cycle(model, Dense.Identity(5, 0.3), Dense.Identity(5), Dense.Identity(5, 0.5), y);
        var cross = members.Cov() * model.Transpose();
        var gain = cross * (model * cross + Dense.Identity(5, 0.3 + 0.5)).Inverse();
        var smoothed = members.Mean() + gain * (y - model * members.Mean());

        var analysis = scene.Analyse(filter);

        Dense.AssertClose(kalman.Mean, analysis.Mean(), 1e-7);
        Dense.AssertClose(kalman.Covariance, analysis.Cov(), 1e-7);
        Dense.AssertClose(smoothed, Dense.Read(5, filter.GetSmoothedMean), 1e-7);
    }

    /// <summary>
    /// Lorenz-96 whose forcing is a variable that nothing observes, guessed as 6 ± 1 and truly 8. It takes random steps
    /// of 0.01 in place of inflation. An independent LETKF has a mean error of 0.106 in it, and an RMSE of 0.238.
    /// The error drifts over thousands of cycles, so one run tells it only within a factor of two.
    /// </summary>
    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData(Method.Letkf)]
    [InlineData(Method.LocalEnsrf)]
    [InlineData(Method.LocalIenkfQ)]
    public void A_local_filter_finds_a_parameter_of_the_whole_domain(Method method)
    {
        const int N = 40, M = 10;
        var truth = (8 + Dense.Gaussian(N, 1, seed: 1)).ToEnsemble();
        var nature = new Lorenz96(N, 8, 0.05);
        nature.Advance(truth, 300);
        var draws = Dense.Gaussian(N + 1, M, seed: 2);
        var ensemble = draws.MapIndexed((i, _, draw) => draw + (i < N ? truth[i, 0] : 6)).ToEnsemble();
        var system = new StateSpace(
            new ForcedRing(N), 1, Covariance.ScaledIdentity(N + 1, 0), new StridedObservations(N + 1, 1, 0),
            Covariance.ScaledIdentity(N + 1, 1))
        {
            Geometry = new Geometry(Column([.. Enumerable.Range(0, N), Nowhere]), periods: [N]),
        };
        var filter = new Filter(system, M, new FilterOptions { Method = method, Localization = 6, Inflation = 1.05 });

        var errors = new List<Vec>();
        for (var cycle = 0; cycle < 6000; cycle++)
        {
            nature.Advance(truth, 1);
            var y = truth.ToMatrix() + Dense.Gaussian(N, 1, seed: 10 + cycle);
            Assert.False(filter.Assimilate(ensemble, [.. y.Column(0), double.NaN]).Diverged);
            var forcing = ensemble.Row(N).ToArray().Average();
            var walk = 0.01 * Dense.Gaussian(1, M, seed: 10_000 + cycle);
            for (var j = 0; j < M; j++)
                ensemble[N, j] = forcing + (ensemble[N, j] - forcing) / 1.05 + walk[0, j];
            errors.Add(ensemble.ToMatrix().Mean() - Vec.Build.Dense([.. truth.ToMatrix().Column(0), 8]));
        }

        Assert.InRange(errors.Skip(2000).Average(error => Math.Abs(error[N])), 0, 2 * 0.106);
        var rmse = errors.Skip(2000).Average(error => error.SubVector(0, N).L2Norm() / Math.Sqrt(N));
        Assert.InRange(rmse, 0, 1.1 * 0.238);
    }

    /// <summary>Domains that were all as wide as the state would take gigabytes here.</summary>
    [Theory]
    [InlineData("letkf")]
    [InlineData("local-ensrf")]
    [InlineData("local")]
    public void Memory_stays_linear_in_n_and_a_cycle_allocates_nothing(string form)
    {
        var scene = Ring(nowhere: [0], n: 2000);
        var ensemble = scene.Members.ToEnsemble();
        Filter filter = null;
        long BytesOfACycle()
        {
            var before = GC.GetAllocatedBytesForCurrentThread();
            filter ??= scene.NewFilter(Forms.Named(form) with { MaxIterations = 2 });
            filter.Assimilate(ensemble, scene.Observations);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(BytesOfACycle(), 0, 2000 * 10_000);
        Assert.Equal(0, Math.Min(BytesOfACycle(), Math.Min(BytesOfACycle(), BytesOfACycle())));
        Assert.Equal(4, filter.Cycle);
    }

    [Fact]
    public void A_global_analysis_that_would_not_fit_is_refused()
    {
        var scene = Ring(nowhere: [0], n: 10_000);
        var system = scene.System with { Observations = new StridedObservations(10_000, 2, square: 0.1) };

        var refusal = Assert.Throws<ArgumentException>(() => new Filter(system, 6, Forms.Named("local")));

        Assert.Contains("Give it coordinates, or use letkf.", refusal.Message);
    }

    [Theory]
    [InlineData(double.NaN, "number 2 is at (3, NaN). For one that lies nowhere, make all its coordinates NaN.")]
    [InlineData(double.PositiveInfinity, "must be finite, but number 2 is at (3, ")]
    public void A_point_that_is_partly_NaN_or_infinite_is_refused(double second, string message) => Assert.Contains(
        message, Assert.Throws<ArgumentException>(() => new Geometry(new[,] { { 0, 0 }, { 3, second } })).Message);

    private static double[,] Column(double[] places) => Mat.Build.DenseOfColumnArrays(places).ToArray();

    private static Scene Triplets(double[] places, double[] observations) => new(
        new StateSpace(
            new LinearMap(Dense.Identity(3)), 1, Covariance.ScaledIdentity(3, 0), new StridedObservations(3, 1, 0),
            Covariance.ScaledIdentity(3, 1))
        { Geometry = new Geometry(Column(places)) },
        Mat.Build.Dense(3, 3, (_, member) => member - 1),
        observations);

    private static Scene Ring(int[] nowhere, int n = 18)
    {
        var scene = Scene.Lorenz(n, m: 6, stride: 2);
        var places = Column([.. Enumerable.Range(0, n).Select(i => nowhere.Contains(i) ? Nowhere : i)]);
        return scene with { System = scene.System with { Geometry = new Geometry(places, periods: [n]) } };
    }

    /// <summary>Lorenz-96, with each member's own forcing as its last variable.</summary>
    private sealed class ForcedRing(int sites) : IModel
    {
        public int Size => sites + 1;

        public void Advance(Ensemble ensemble, int steps)
        {
            var state = new Ensemble(sites, 1);
            for (var member = 0; member < ensemble.Members; member++)
            {
                for (var i = 0; i < sites; i++)
                    state[i, 0] = ensemble[i, member];
                new Lorenz96(sites, ensemble[sites, member], 0.05).Advance(state, steps);
                for (var i = 0; i < sites; i++)
                    ensemble[i, member] = state[i, 0];
            }
        }
    }
}
