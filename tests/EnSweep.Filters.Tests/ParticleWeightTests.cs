namespace EnSweep.Filters.Tests;

/// <summary>One variable that stays as it is, so that Bayes' rule gives the weights.</summary>
public class ParticleWeightTests
{
    [Theory]
    [InlineData(Method.Pf)]
    [InlineData(Method.PfOptimal)]
    public void Weight_that_underflows_comes_back_also_after_a_restart(Method method)
    {
        var options = new FilterOptions { Method = method, ResampleBelow = 0 };
        var (particles, state) = (Particles(0, 10), NewFilter(2, 0.01, options).SaveState());

        // The logarithms of the two weights differ by −5000, 0, 5000 and 10000.
        foreach (var (y, expected) in ((double, double)[])[(0, 0), (10, 5), (10, 10), (10, 10)])
        {
            var filter = NewFilter(2, 0.01, options);
            filter.RestoreState(state);
            filter.Assimilate(particles, [y]);
            state = filter.SaveState();

            Assert.Equal(expected, Dense.Read(1, filter.GetAnalysisMean)[0], 1e-9);
        }
    }

    /// <summary>From nearly equal weights to one particle with all of them.</summary>
    [Theory]
    [InlineData(1e9, false)]
    [InlineData(1, false)]
    [InlineData(0.1, true)]
    [InlineData(0.01, true)]
    [InlineData(1e-4, true)]
    public void Spread_and_effective_size_are_those_of_the_weights(double r, bool collapses)
    {
        var x = Vec.Build.Dense([-2, -1, 0.5, 1, 2]);
        var filter = NewFilter(5, r);

        filter.Assimilate(Particles([.. x]), [0.5]);

        var weights = x.Map(value => Math.Exp(-(value - 0.5) * (value - 0.5) / (2 * r))).Normalize(1);
        var variance = weights * (x - weights * x).PointwisePower(2);
        Assert.Equal(Math.Sqrt(variance * 5 / 4), Dense.Read(1, filter.GetAnalysisSpread)[0], 1e-12);
        Assert.Equal(1 / (weights * weights), filter.EffectiveSize!.Value, 1e-12);
        Assert.Equal(collapses, filter.HasCollapsed);
    }

    [Fact]
    public void Copies_of_the_only_survivor_are_scattered_around_it()
    {
        var particles = Particles(-2, -1, 0.5, 1, 2);

        NewFilter(5, 1e-4).Assimilate(particles, [0.5]);

        Assert.Equal(0.5, particles.ToMatrix().Mean()[0], 1e-12);
        Assert.Equal(5, particles.Row(0).ToArray().Distinct().Count());
    }

    [Fact]
    public void Plain_weights_that_release_0_2_0_saved_are_restored()
    {
        double[] weights = [0.25, 0, 5e-324, 0.75];
        var filter = NewFilter(4, 1);

        filter.RestoreState([.. "\u001aformat 1: pf n=1 m=4 lag=0"u8, .. weights.SelectMany(BitConverter.GetBytes)]);

        Assert.Equal(weights, filter.Weights.ToArray(), (expected, actual) => Math.Abs(expected - actual) < 1e-15);
    }

    private static Ensemble Particles(params double[] values) => Mat.Build.DenseOfRowArrays(values).ToEnsemble();

    private static Filter NewFilter(int m, double r, FilterOptions options = null) => new(
        new StateSpace(
            new LinearMap(Dense.Identity(1)), 1, Covariance.ScaledIdentity(1, 0), new StridedObservations(1, 1, 0),
            Covariance.ScaledIdentity(1, r)),
        m,
        options ?? new() { Method = Method.Pf });
}
