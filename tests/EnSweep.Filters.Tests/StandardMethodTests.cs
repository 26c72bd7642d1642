namespace EnSweep.Filters.Tests;

/// <summary>The methods that are not the Kalman filter, each against its own equations.</summary>
public class StandardMethodTests
{
    private const int N = 3;
    private static readonly LinearWorld World = new(N, q: 0.3);

    [Theory]
    [InlineData(Method.EnkfPo, 16, 200)]
    [InlineData(Method.EnkfRand, 16, 200)]
    [InlineData(Method.Pf, 400, 10_000)]
    [InlineData(Method.PfOptimal, 400, 20_000)]
    public void Random_method_converges_to_the_Kalman_filter(Method method, int few, int many)
    {
        double Miss(int m, int seed)
        {
            var members = Dense.Gaussian(N, m, seed);
            var options = new FilterOptions { Method = method, Jitter = 0, Seed = (ulong)seed };
            var (filter, ensemble) = (new Filter(World.System, m, options), members.ToEnsemble());
            for (var cycle = 1; cycle <= 4; cycle++)
                filter.Assimilate(ensemble, LinearWorld.Observations(cycle));
            var (mean, covariance) = World.Posterior(members, at: 4, given: 4);
            var spread = covariance.Diagonal().PointwiseSqrt();
            return Math.Max(
                ((Dense.Read(N, filter.GetAnalysisMean) - mean) / spread).InfinityNorm(),
                (Dense.Read(N, filter.GetAnalysisSpread) / spread - 1).InfinityNorm());
        }

        // Sampling errors go as 1/√m. Only a tenth of the bootstrap's particles count.
        var bound = 4 / Math.Sqrt(method == Method.Pf ? many / 10 : many);
        double Typical(int m) => Enumerable.Range(1, 6).Average(seed => Miss(m, seed));
        Assert.InRange(Typical(many), 0, Math.Min(Typical(few) / 2, bound));
    }

    [Fact]
    public void DEnKF_has_the_Kalman_mean_and_gives_the_anomalies_half_the_gain()
    {
        var world = new LinearWorld(N, q: 0);
        var scene = new Scene(world.System, Dense.Gaussian(N, 6, seed: 1), LinearWorld.Observations(1));
        var forecast = world.M * scene.Members;

        var analysis = scene.Analyse(Forms.Named("denkf"));

        Dense.AssertClose(world.Posterior(scene.Members, at: 1, given: 1).Mean, analysis.Mean(), 1e-10);
        var half = Dense.Identity(N) - Gain(forecast.Cov()) * world.H / 2;
        Dense.AssertClose(half * forecast.Anomalies(), analysis.Anomalies(), 1e-10);
    }

    [Fact]
    public void EKF_is_the_Kalman_filter_however_few_members_show_it()
    {
        var members = Dense.Gaussian(N, 2, seed: 1);
        var (filter, ensemble) = (new Filter(World.System, 2, Forms.Named("ekf")), members.ToEnsemble());
        for (var cycle = 1; cycle <= 5; cycle++)
            filter.Assimilate(ensemble, LinearWorld.Observations(cycle));

        var (mean, covariance) = World.Posterior(members, at: 5, given: 5);
        Dense.AssertClose(mean, ensemble.ToMatrix().Mean(), 1e-9);
        Dense.AssertClose(covariance.Diagonal().PointwiseSqrt(), Dense.Read(N, filter.GetAnalysisSpread), 1e-9);
        Dense.AssertClose(covariance.Leading(1), ensemble.ToMatrix().Cov(), 1e-9);
    }

    [Theory]
    [InlineData(Method.Var3D)]
    [InlineData(Method.Oi)]
    [InlineData(Method.Climatology)]
    public void Baseline_follows_its_formula_with_missing_observations(Method method)
    {
        var (climate, b) = (Vec.Build.Dense([1, -2, 3]), Dense.Correlated(N, 2, seed: 1));
        var options = new FilterOptions
        {
            Method = method,
            BackgroundScale = 0.5,
            Climatology = new Climatology([.. climate], b.ToCovariance()),
        };
        var members = Dense.Gaussian(N, N + 1, seed: 2);
        var filter = new Filter(World.System, N + 1, options);
        var (ensemble, state) = (members.ToEnsemble(), members.Mean());
        for (var cycle = 1; cycle <= 4; cycle++)
        {
            var y = LinearWorld.Observations(cycle);
            filter.Assimilate(ensemble, y);

            var (prior, covariance) = method == Method.Var3D ? (World.M * state, b / 2) : (climate, b);
            var gain = method == Method.Climatology ? Mat.Build.Dense(N, 2) : Gain(covariance, double.IsNaN(y[0]));
            state = prior + gain * (Vec.Build.Dense(y).Map(value => double.IsNaN(value) ? 0 : value) - World.H * prior);
            Dense.AssertClose(state, ensemble.ToMatrix().Mean(), 1e-9);
            Dense.AssertClose(covariance - gain * World.H * covariance, ensemble.ToMatrix().Cov(), 1e-9);
        }
    }

    [Fact]
    public void Free_run_finds_the_stationary_covariance()
    {
        var system = World.System with { Model = new LinearMap(Dense.Identity(N, 0.6)) };
        var climatology = Climatology.FromFreeRun(system, [5, 5, 5]);

        Dense.AssertClose(Vec.Build.Dense(N), Vec.Build.DenseOfEnumerable(climatology.Mean), 0.02);
        Dense.AssertClose(World.Q / (1 - 0.36), Mat.Build.Dense(N, N, (i, j) => climatology.Covariance[i, j]), 0.02);
    }

    [Theory]
    [InlineData(1.5, 0.1, "it blows up")]
    [InlineData(1.0, 0.1, "never forgets")]
    [InlineData(0.5, 0.0, "it comes to rest")]
    public void Model_without_a_climate_is_refused_with_the_reason(double factor, double q, string reason)
    {
        var system = new LinearWorld(N, q).System with { Model = new LinearMap(Dense.Identity(N, factor)) };
        var refusal = Assert.Throws<ArgumentException>(() => Climatology.FromFreeRun(system, [1, 2, 3]));
        Assert.Contains(reason, refusal.Message);
    }

    /// <summary>Raanes et al. (2015): only Dep also has Q's terms between the span and the rest.</summary>
    [Theory]
    [InlineData(AddNoise.AddZ)]
    [InlineData(AddNoise.Dep)]
    public void Residual_noise_adds_the_part_of_Q_outside_the_ensemble_on_average(AddNoise way)
    {
        const int Draws = 4000;
        var world = new LinearWorld(n: 5, q: 1);
        var still = world.System with { Model = new LinearMap(Dense.Identity(5)) };
        var scene = new Scene(still, 1e-3 * Dense.Gaussian(5, 3, seed: 1), [double.NaN, double.NaN]);
        var filter = scene.NewFilter(new FilterOptions { Method = Method.Etkf, AddNoise = way });

        var added = Enumerable.Range(0, Draws).Select(_ => scene.Analyse(filter).Cov() / Draws).Aggregate(Add);

        var within = scene.Members.Anomalies() * scene.Members.Anomalies().PseudoInverse();
        var outside = Dense.Identity(5) - within;
        var expected = way == AddNoise.Dep ? world.Q : within * world.Q * within + outside * world.Q * outside;
        Assert.InRange((within * world.Q * outside).Enumerate().Max(Math.Abs), 0.2, 2);
        Dense.AssertClose(expected, added, 0.06);
    }

    /// <summary>The dual cost of Bocquet, Raanes and Hannart (2015) is least where λ² = (e + ‖w‖²)/c.</summary>
    [Theory]
    [InlineData(1.0)]
    [InlineData(2.0)]
    public void Finite_size_prior_is_the_inflation_that_its_own_analysis_asks_for(double firmness)
    {
        const double M = 6;
        var world = new LinearWorld(N, q: 0);
        var scene = new Scene(world.System, Dense.Gaussian(N, 6, seed: 1), [6, -4]);
        var forecast = world.M * scene.Members;
        var anomalies = Math.Sqrt(M - 1) * forecast.Anomalies();
        var innovation = Vec.Build.Dense(scene.Observations) - world.H * forecast.Mean();
        var whitened = world.R.Cholesky().Factor.Inverse() * world.H * anomalies;
        var kappa = (whitened.Svd().S.Sum(s => (M - 1) / (s * s + M - 1)) + M - 2) / M;
        var k = Math.Pow((1 + 1 / M) * (M - 1) / M, kappa / 2);
        var (squared, increment) = (1.0, Vec.Build.Dense(N));
        for (var round = 0; round < 100; round++)
        {
            increment = Gain(squared * forecast.Cov()) * innovation;
            var w = anomalies.PseudoInverse() * increment;
            squared = (firmness * (1 + 1 / M) / k + w * w) / (firmness * k * M / (M - 1));
        }

        var analysis = scene.Analyse(new FilterOptions { Method = Method.Etkf, FiniteSize = firmness });

        Assert.InRange(squared, 1.2, 20);
        Dense.AssertClose(forecast.Mean() + increment, analysis.Mean(), 1e-6);
    }

    private static Mat Add(Mat a, Mat b) => a + b;

    private static Mat Gain(Mat prior, bool lacksFirst = false)
    {
        var kept = lacksFirst ? Mat.Build.DenseOfRowArrays([0.0, 1]) : Dense.Identity(2);
        var (h, r) = (kept * World.H, kept * World.R * kept.Transpose());
        return prior * h.Transpose() * (h * prior * h.Transpose() + r).Inverse() * kept;
    }
}
