namespace EnSweep.Filters.Tests;

/// <summary>Over many cycles of a linear system with m > n, against the Kalman filter and smoother.</summary>
public class SmootherTests
{
    private const int N = 3, Cycles = 9;

    public static MatrixTheoryData<Method, int, int, bool> Smoothers =>
        new([Method.Enks, Method.Ienks, Method.IenksQ], [1, 2, 4], [N + 1, 3 * N], [false, true]);

    /// <summary>The IEnKS assumes a perfect model. The others have model error.</summary>
    [Theory]
    [MemberData(nameof(Smoothers))]
    public void Smoother_is_the_Kalman_smoother_and_its_analysis_the_filter(
        Method method, int length, int m, bool rotates)
    {
        var (world, members) = (new LinearWorld(N, q: method == Method.Ienks ? 0 : 0.3), Dense.Gaussian(N, m, seed: 6));
        var options = new FilterOptions { Method = method, Lag = length, Window = length, Rotate = rotates };
        var filter = new Filter(world.System, m, options);
        Ensemble ensemble = members.ToEnsemble(), smoothed = new(N, m);
        for (var cycle = 1; cycle <= Cycles; cycle++)
        {
            Assert.False(filter.Assimilate(ensemble, LinearWorld.Observations(cycle)).Diverged);
            filter.GetSmoothedEnsemble(smoothed);

            var lag = method != Method.IenksQ ? Math.Min(cycle, length) : cycle % length == 0 ? length : 1;
            Assert.Equal(lag, filter.SmootherLag);
            AssertMoments(world.Posterior(members, at: cycle, given: cycle), ensemble);
            AssertMoments(world.Posterior(members, at: cycle - lag, given: cycle), smoothed);
            Dense.AssertClose(smoothed.ToMatrix().Mean(), Dense.Read(N, filter.GetSmoothedMean), 1e-12);
        }
    }

    [Fact]
    public void State_of_another_method_or_a_damaged_one_is_refused_and_changes_nothing()
    {
        var scene = Scene.Lorenz(n: 8, m: 5);
        Filter smoother = scene.NewFilter(Forms.Named("enks")), particles = scene.NewFilter(Forms.Named("pf"));
        scene.Analyse(smoother);
        var saved = smoother.SaveState();

        Assert.Throws<InvalidDataException>(() => particles.RestoreState(saved));
        Assert.Throws<InvalidDataException>(() => scene.NewFilter(new FilterOptions()).RestoreState(saved));
        Assert.Throws<InvalidDataException>(() => smoother.RestoreState([.. saved[..^17], .. new byte[9]]));
        Assert.Equal(saved, smoother.SaveState());
    }

    private static void AssertMoments((Vec Mean, Mat Covariance) expected, Ensemble actual)
    {
        Dense.AssertClose(expected.Mean, actual.ToMatrix().Mean(), 1e-9);
        Dense.AssertClose(expected.Covariance, actual.ToMatrix().Cov(), 1e-9);
    }
}
