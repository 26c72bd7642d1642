namespace EnSweep.Filters.Tests;

/// <summary>
/// On a linear system with more members than variables, the textbook equations give the exact answer.
/// </summary>
public class KalmanTests
{
    private const int N = 6;
    private static readonly Mat M = 0.5 * Dense.Gaussian(N, N, seed: 1);
    private static readonly Mat H = Dense.Gaussian(4, N, seed: 2);
    private static readonly Mat Q = Dense.Correlated(N, 0.4, seed: 3);
    private static readonly Mat R = Dense.Correlated(4, 0.7, seed: 4);
    private static readonly Vec Y = Dense.Gaussian(4, 1, seed: 5).Column(0);

    public static MatrixTheoryData<string, int, bool> ExactFilters =>
        new(Forms.ExactNames, [N + 1, 2 * N], [true, false]);

    public static MatrixTheoryData<string, int, bool> ExactSmoothers => new(
        ["ienkf-det, corrected", "ienkf-q", "ienkf-q, joint", "ienkf-q, root-block", "ienkf-q, bundle"],
        [N + 1, 2 * N], [true, false]);

    [Theory]
    [MemberData(nameof(ExactFilters))]
    public void Analysis_is_the_Kalman_filters(string form, int members, bool saysLinear)
    {
        var scene = Linear(members, saysLinear);
        var (mean, covariance) = Forecast(scene, Q);
        var gain = covariance * H.Transpose() * (H * covariance * H.Transpose() + R).Inverse();

        var analysis = scene.Analyse(Forms.Named(form));

        Dense.AssertClose(mean + gain * (Y - H * mean), analysis.Mean(), 1e-10);
        Dense.AssertClose(covariance - gain * H * covariance, analysis.Cov(), 1e-10);
    }

    [Theory]
    [InlineData("ienkf-rand", 0.0)]
    [InlineData("ienkf-det", 0.0)]
    [InlineData("ienkf-q", 0.1)]
    [InlineData("ienkf-q, root-block", 0.1)]
    [InlineData("local", 0.1)]
    [InlineData("local, root-block", 0.1)]
    public void One_iteration_is_the_ETKF_on_a_nonlinear_model(string form, double q)
    {
        var scene = Scene.Lorenz(n: 6, m: 9, stride: 2, q: q);
        var options = Forms.Named(form) with { Localization = double.PositiveInfinity, LocalizationShift = 0 };
        var expected = scene.Analyse(Forms.Named("enkf-det"));

        Dense.AssertSameMoments(expected, scene.Analyse(options with { MaxIterations = 1 }), 1e-9);
        Dense.AssertSameMoments(expected, scene.Analyse(options with { Tolerance = 100 }), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Forms.All), MemberType = typeof(Forms))]
    public void Cycle_of_other_length_is_that_of_a_system_with_those_steps_and_Q_in_proportion(string form)
    {
        Assert.All([false, true], correlated =>
        {
            var scene = Scene.Lorenz(n: 10, m: 6, steps: 2);
            scene = correlated ? scene.WithCorrelatedErrors() : scene;
            var longer = scene.System with { Steps = 3, ModelError = scene.System.ModelError.Scale(1.5) };
            var (filter, ensemble) = (scene.NewFilter(Forms.Named(form)), scene.Members.ToEnsemble());
            var fresh = filter.SaveState();
            Assert.False(filter.Assimilate(scene.Members.ToEnsemble(), scene.Observations, steps: 0).Diverged);
            filter.RestoreState(fresh);
            filter.Cycle = 0;

            filter.Assimilate(ensemble, scene.Observations, steps: 3);

            Dense.AssertClose((scene with { System = longer }).Analyse(Forms.Named(form)), ensemble.ToMatrix(), 1e-8);
        });
    }

    [Theory]
    [MemberData(nameof(ExactSmoothers))]
    public void Smoothed_ensemble_is_the_Kalman_smoothers(string form, int members, bool saysLinear)
    {
        var scene = Linear(members, saysLinear);
        var (mean, covariance) = Forecast(scene, Q);
        var cross = scene.Members.Cov() * (H * M).Transpose();
        var gain = cross * (H * covariance * H.Transpose() + R).Inverse();
        var filter = scene.NewFilter(Forms.Named(form) with { Inflation = 1.5 });
        var smoothed = new Ensemble(N, members);

        scene.Analyse(filter);
        filter.GetSmoothedEnsemble(smoothed);

        var expected = scene.Members.Mean() + gain * (Y - H * mean);
        Dense.AssertClose(expected, Dense.Read(N, filter.GetSmoothedMean), 1e-10);
        Dense.AssertClose(expected, smoothed.ToMatrix().Mean(), 1e-10);
        Dense.AssertClose(scene.Members.Cov() - gain * cross.Transpose(), smoothed.ToMatrix().Cov(), 1e-10);
    }

    [Theory]
    [MemberData(nameof(Forms.All), MemberType = typeof(Forms))]
    public void Forecast_statistics_include_the_model_error(string form)
    {
        var scene = Linear(members: 5, saysLinear: true);
        var (mean, covariance) = Forecast(scene, Q);
        var filter = scene.NewFilter(Forms.Named(form));
        double[] observedMean = new double[4], observedVariance = new double[4];

        scene.Analyse(filter);
        filter.GetObservedForecast(observedMean, observedVariance);

        Dense.AssertClose(mean, Dense.Read(N, filter.GetForecastMean), 1e-10);
        Dense.AssertClose(covariance.Diagonal(), Dense.Read(N, filter.GetForecastSpread).PointwisePower(2), 1e-10);
        Dense.AssertClose(H * mean, Vec.Build.Dense(observedMean), 1e-10);
        Dense.AssertClose((H * covariance * H.Transpose()).Diagonal(), Vec.Build.Dense(observedVariance), 1e-10);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Few_noise_members_keep_the_leading_components_of_Q(bool saysLinear)
    {
        var scene = Linear(N + 1, saysLinear);
        var expected = scene.WithModelError(Q.Leading(3)).Analyse(new FilterOptions { Method = Method.EnkfDet });
        Dense.AssertSameMoments(expected, scene.Analyse(new FilterOptions { NoiseMembers = 4 }), 1e-10);
    }

    /// <summary>Eq. (hatQ): confined to the ensemble's subspace, IEnKF-Q sees the Q that EnKF-Det adds.</summary>
    [Fact]
    public void Noise_in_ensemble_space_gives_the_deterministic_EnKF_with_a_small_ensemble()
    {
        var scene = Linear(members: 4, saysLinear: true);
        Dense.AssertSameMoments(
            scene.Analyse(Forms.Named("enkf-det")), scene.Analyse(Forms.Named("ienkf-q, mq ensemble")), 1e-10);
    }

    [Theory]
    [InlineData(Method.EnkfRand)]
    [InlineData(Method.IenkfRand)]
    public void Random_model_error_keeps_the_mean_and_has_covariance_Q_on_average(Method method)
    {
        const int Draws = 1000;
        var scene = Linear(members: 9, saysLinear: true) with { Observations = [.. Enumerable.Repeat(double.NaN, 4)] };
        var filter = scene.NewFilter(new FilterOptions { Method = method });
        var forecasts = Enumerable.Range(0, Draws).Select(_ => scene.Analyse(filter)).ToArray();

        var (mean, covariance) = Forecast(scene, Q);
        Assert.All(forecasts, forecast => Dense.AssertClose(mean, forecast.Mean(), 1e-12));
        Dense.AssertClose(covariance, forecasts.Select(Dense.Cov).Aggregate((a, b) => a + b) / Draws, 0.06);
    }

    [Theory]
    [InlineData("enkf-det")]
    [InlineData("ienkf-det")]
    [InlineData("ienkf-q")]
    [InlineData("ienkf-q, joint")]
    public void Cycle_without_observations_is_a_forecast_with_model_error_and_no_inflation(string form)
    {
        var scene = Linear(N + 1, saysLinear: true) with { Observations = [.. Enumerable.Repeat(double.NaN, 4)] };
        var (mean, covariance) = Forecast(scene, Q);

        var result = scene.Analyse(Forms.Named(form) with { Inflation = 1.3 });

        Dense.AssertClose(mean, result.Mean(), 1e-10);
        Dense.AssertClose(covariance, result.Cov(), 1e-10);
    }

    /// <summary>Larger states take a Krylov span for the size reduction, and smaller ones the full matrix.</summary>
    [Theory]
    [InlineData(12, 1)]
    [InlineData(12, 2)]
    [InlineData(60, 1)]
    [InlineData(60, 3)]
    public void Small_ensemble_keeps_the_leading_components_of_the_Kalman_covariance(int n, int stride)
    {
        var (model, q) = (Dense.Gaussian(n, n, seed: 6) / Math.Sqrt(n), Dense.Identity(n, 0.3));
        var scene = Scene.Lorenz(n, m: 5, stride, steps: 1, q: 0.3);
        scene = scene with { System = scene.System with { Model = new LinearMap(model) } };
        var h = Mat.Build.Dense(scene.Observations.Length, n, (i, j) => j == i * stride ? 1 : 0);
        var forecast = model * scene.Members.Cov() * model.Transpose() + q;
        var gain =
            forecast * h.Transpose() * (h * forecast * h.Transpose() + Dense.Identity(h.RowCount, 0.8)).Inverse();

        Dense.AssertClose((forecast - gain * h * forecast).Leading(4), scene.Analyse(new FilterOptions()).Cov(), 1e-10);
    }

    private static Scene Linear(int members, bool saysLinear) => new(
        new StateSpace(new LinearMap(M), 1, Q.ToCovariance(), new LinearMap(H, saysLinear), R.ToCovariance()),
        Dense.Gaussian(N, members, seed: 7), [.. Y]);

    private static (Vec Mean, Mat Covariance) Forecast(Scene scene, Mat modelError) =>
        (M * scene.Members.Mean(), M * scene.Members.Cov() * M.Transpose() + modelError);
}
