namespace EnSweep.Filters.Tests;

public class NoiseEstimateTests
{
    private const int N = 4;

    /// <summary>Those that are the Kalman filter here, or tend to it, so that the true Q suits them.</summary>
    public static TheoryData<string, int> Filters => new()
    {
        { "enkf-det", 5 }, { "ienkf-q", 5 }, { "ienkf-q, joint", 5 }, { "ensrf", 5 },
        { "enks", 5 }, { "ienks-q", 5 }, { "ekf", 5 }, { "letkf", 5 }, { "local-ensrf", 5 }, { "local", 5 },
        { "enkf-po", 60 }, { "enkf-rand", 60 }, { "pf", 1000 }, { "pf-optimal", 300 },
    };

    [Theory]
    [MemberData(nameof(Filters))]
    public void Method_finds_a_Q_thirty_times_its_start_with_half_the_observations_missing(string form, int m)
    {
        const int Cycles = 4000;
        var options = Forms.Named(form) with { EstimateModelError = true, LocalizationShift = 0, Jitter = 0 };
        var system = new StateSpace(
            new Damping(), 1, Covariance.ScaledIdentity(N, 0.5 / 30), new StridedObservations(N, 1, 0),
            Covariance.ScaledIdentity(N, 1));
        var (filter, ensemble) = (new Filter(system, m, options), Dense.Gaussian(N, m, seed: 1).ToEnsemble());
        var (noise, gaps, truth) = (Dense.Gaussian(2 * N, Cycles, seed: 2), new Random(3), new double[N]);

        var mean = 0.0;
        for (var cycle = 0; cycle < Cycles; cycle++)
        {
            truth = [.. truth.Select((x, i) => Damping.Factor * x + Math.Sqrt(0.5) * noise[i, cycle])];
            filter.Assimilate(
                ensemble, [.. truth.Select((x, i) => gaps.Next(2) == 0 ? double.NaN : x + noise[N + i, cycle])]);
            mean += cycle < Cycles / 4 ? 0 : filter.ModelErrorScale / (0.75 * Cycles);
        }

        Assert.Equal(1, mean / 30, 0.15);
        Assert.False(filter.IsModelErrorAtBound);
    }

    /// <summary>No Q explains an R that is too large, nor an error outside the span of two members.</summary>
    [Theory]
    [InlineData(0, 1e-8)]
    [InlineData(30, 1e8)]
    public void Estimate_that_runs_to_a_bound_says_so(double error, double bound)
    {
        var system = new StateSpace(
            new Damping(), 1, Covariance.ScaledIdentity(N, 0.1), new StridedObservations(N, 1, 0),
            Covariance.ScaledIdentity(N, 1));
        var filter = new Filter(system, 2, Forms.Named("enkf-det") with { EstimateModelError = true });
        var ensemble = Dense.Gaussian(N, 2, seed: 1).ToEnsemble();

        foreach (var y in (error * Dense.Gaussian(N, 400, seed: 2)).ToColumnArrays())
            filter.Assimilate(ensemble, y);

        Assert.True(filter.IsModelErrorAtBound);
        Assert.Equal(1, filter.ModelErrorScale / bound, 0.1);
    }

    [Fact]
    public void An_estimate_cannot_start_from_no_model_error()
    {
        var options = new FilterOptions { EstimateModelError = true };
        var refusal = Assert.Throws<ArgumentException>(() => Scene.Lorenz(n: 6, m: 4, q: 0).NewFilter(options));
        Assert.Contains("must not start at zero", refusal.Message);
    }

    [Fact]
    public void One_absurd_observation_moves_the_estimate_by_less_than_a_factor_of_two()
    {
        var scene = Scene.Lorenz(n: 6, m: 4);
        var filter = scene.NewFilter(Forms.Named("enkf-det") with { EstimateModelError = true });
        (scene with { Observations = [9999, .. scene.Observations[1..]] }).Analyse(filter);
        Assert.InRange(filter.ModelErrorScale, 1.1, 2);
    }

    private sealed class Damping : IModel
    {
        public const double Factor = 0.9;

        public int Size => N;

        public void Advance(Ensemble ensemble, int steps)
        {
            for (var i = 0; i < N; i++)
            {
                foreach (ref var value in ensemble.Row(i))
                    value *= Factor;
            }
        }
    }
}
