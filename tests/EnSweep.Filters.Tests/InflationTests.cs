namespace EnSweep.Filters.Tests;

public sealed class InflationTests
{
    private const int N = 4, M = 9;

    /// <summary>A model that stands still, so that the members are their own forecast.</summary>
    private static readonly Scene Still = new(
        new StateSpace(
            new LinearMap(Mat.Build.DenseIdentity(N)), 1, Covariance.ScaledIdentity(N, 0),
            new StridedObservations(N, 1, 0), Covariance.Diagonal([0.5, 1, 2, 1])),
        Dense.Gaussian(N, M, seed: 1),
        [3, double.NaN, -4, 2]);

    public static TheoryData<Method> KalmanMethods =>
    [
        .. Methods.All.Where(kind => kind.Family is not (Family.Particle or Family.Baseline))
            .Select(kind => kind.Method!.Value),
    ];

    [Theory]
    [MemberData(nameof(KalmanMethods))]
    public void RtppComesFirstThenRtpsAndThenTheInflation(Method method)
    {
        var plain = new FilterOptions { Method = method, Localization = 1.5 };
        var analysis = Still.Analyse(plain);
        Mat a = Anomalies(Still.Members), b = 0.7 * Anomalies(analysis) + 0.3 * a;
        var expected = analysis - Anomalies(analysis)
            + b.MapIndexed((i, _, value) => 1.1 * value * (1 + 0.6 * (a.Row(i).L2Norm() / b.Row(i).L2Norm() - 1)));

        var relaxed = Still.Analyse(
            plain with { RelaxToPriorPerturbations = 0.3, RelaxToPriorSpread = 0.6, Inflation = 1.1 });

        Assert.Equal(0, (relaxed - expected).FrobeniusNorm(), 1e-9);
    }

    [Theory]
    [InlineData(Method.Etkf, 1, 1, 0)]
    [InlineData(Method.IenkfQ, 1, 1, 0)]
    [InlineData(Method.IenkfQ, 1, 0, 1)]
    [InlineData(Method.IenksQ, 2, 1, 0)]
    [InlineData(Method.IenksQ, 2, 0, 1)]
    public void FullRelaxationRestoresThePriorsVarianceWithItsModelError(
        Method method, int cycles, double rtps, double rtpp)
    {
        var filter = Still.WithModelError(0.3 * Mat.Build.DenseIdentity(N)).NewFilter(
            new() { Method = method, Window = cycles, RelaxToPriorSpread = rtps, RelaxToPriorPerturbations = rtpp });
        var ensemble = Still.Members.ToEnsemble();

        for (var cycle = 0; cycle < cycles; cycle++)
            filter.Assimilate(ensemble, Still.Observations);

        Assert.Equal(0, (Variances(ensemble.ToMatrix()) - Variances(Still.Members) - 0.3 * cycles).L2Norm(), 1e-9);
    }

    /// <summary>A mean of the two would be narrower than either if its members were unrelated.</summary>
    [Fact]
    public void RtppOverAWindowLiesBetweenTheAnalysisAndThePrior()
    {
        double Spread(double rtpp)
        {
            var filter = Still.WithModelError(0.01 * Mat.Build.DenseIdentity(N)).NewFilter(
                new() { Method = Method.IenksQ, Window = 2, RelaxToPriorPerturbations = rtpp });
            var ensemble = Still.Members.ToEnsemble();
            filter.Assimilate(ensemble, Still.Observations);
            filter.Assimilate(ensemble, Still.Observations);
            return Math.Sqrt(Variances(ensemble.ToMatrix()).Sum());
        }

        Assert.InRange(Spread(0.5) / ((Spread(0) + Spread(1)) / 2), 0.95, 1);
    }

    /// <summary>Miyoshi's update from Δ = 1. With c = 1 the taper is 5/24 at a distance of 1, and 0 at 2.</summary>
    [Theory]
    [MemberData(nameof(KalmanMethods))]
    public void AdaptiveInflationFollowsMiyoshiWithoutTheMissingObservation(Method method)
    {
        var plain = new FilterOptions { Method = method, Localization = 1 };
        var filter = Still.NewFilter(plain with { AdaptiveInflation = true });
        var inflated = Anomalies(Still.Analyse(filter));
        var factors = new double[N];
        filter.GetAdaptiveInflation(factors);

        for (var i = 0; i < N; i++)
        {
            double Sum(Func<int, double> term) => ((int[])[0, 2, 3]).Sum(j =>
                (!plain.Kind.IsLocal || i == j ? 1 : (i + j) % 2 * 5.0 / 24) * term(j));
            var r = Still.System.ObservationError.Variances;
            var p = Sum(_ => 1);
            var s = Sum(j => Variances(Still.Members)[j] / r[j]);
            var d = Sum(j => Math.Pow(Still.Observations[j] - Still.Members.Row(j).Average(), 2) / r[j]);
            var gain = 0.0016 / (0.0016 + 2 / p * Math.Pow((s + p) / s, 2));
            var expected = Math.Sqrt(1 + gain * ((d - p) / s - 1));

            Assert.True(expected > 1.0001);
            Assert.Equal(expected, factors[i], 1e-10);
            Assert.Equal(0, (inflated.Row(i) - expected * Anomalies(Still.Analyse(plain)).Row(i)).L2Norm(), 1e-9);
        }
    }

    [Fact]
    public void AVariableThatNoObservationReachesKeepsItsEstimateAndIsNotInflated()
    {
        var filter = Still.NewFilter(new() { Method = Method.Letkf, Localization = 1, AdaptiveInflation = true });
        var ensemble = Still.Analyse(filter).ToEnsemble();
        var before = ensemble.ToMatrix();
        double[] first = new double[N], second = new double[N];
        filter.GetAdaptiveInflation(first);

        filter.Assimilate(ensemble, [30, double.NaN, double.NaN, double.NaN]);
        filter.GetAdaptiveInflation(second);

        Assert.True(first[2] > 1 && second[0] > first[0]);
        Assert.Equal(first[2], second[2]);
        Assert.Equal(0, (ensemble.ToMatrix() - before).Row(2).L2Norm(), 1e-12);
    }

    [Theory]
    [InlineData(1e9, 1.04)]
    [InlineData(0, 1)]
    public void TheEstimateTakesALimitedStepAndNeverDeflates(double innovation, double expected)
    {
        var scene = Still with { Observations = [.. Still.Members.RowSums() / M + innovation] };
        var filter = scene.NewFilter(new() { Method = Method.Etkf, AdaptiveInflation = true });
        scene.Analyse(filter);
        var factors = new double[N];
        filter.GetAdaptiveInflation(factors);

        Assert.All(factors, factor => Assert.Equal(expected, factor * factor, 1e-12));
    }

    /// <summary>
    /// The truth is a random walk with steps of variance q = 0.1, which the filter ignores. The Kalman filter has
    /// Pᶠ = Pᵃ + q, and with R = 1 that is an inflation of the variance by Pᶠ/Pᵃ = 1 + Pᶠ,
    /// where Pᶠ = q/2 + √(q²/4 + q).
    /// </summary>
    [Fact]
    public void TheEstimateFindsTheInflationThatMakesUpForIgnoredModelError()
    {
        var scene = Still.WithObservationError(Mat.Build.DenseIdentity(N));
        var filter = scene.NewFilter(new() { Method = Method.Etkf, AdaptiveInflation = true });
        var ensemble = scene.Members.ToEnsemble();
        Mat steps = Math.Sqrt(0.1) * Dense.Gaussian(N, 12_000, seed: 2), errors = Dense.Gaussian(N, 12_000, seed: 3);
        var truth = steps.Column(0);
        var sum = 0.0;

        for (var cycle = 0; cycle < 12_000; cycle++)
        {
            truth += steps.Column(cycle);
            filter.Assimilate(ensemble, (truth + errors.Column(cycle)).ToArray());
            sum += cycle < 6000 ? 0 : Math.Pow(filter.MeanAdaptiveInflation!.Value, 2);
        }

        Assert.Equal(1.05 + Math.Sqrt(0.1025), sum / 6000, 0.05);
    }

    [Fact]
    public void AnEstimatedParameterTakesRtppAlone()
    {
        var scene = Still with { System = Still.System with { Walks = [0] } };
        var plain = new FilterOptions { Method = Method.Etkf, RelaxToPriorPerturbations = 0.5 };

        var widened = scene.Analyse(plain with { RelaxToPriorSpread = 0.9, Inflation = 1.3, AdaptiveInflation = true });

        Assert.Equal(0, (widened - Still.Analyse(plain)).Row(N - 1).L2Norm(), 1e-12);
        Assert.True(Variances(widened)[0] > 1.69 * Variances(Still.Analyse(plain))[0]);
    }

    private static Mat Anomalies(Mat members) => members.MapIndexed((i, _, value) => value - members.Row(i).Average());

    private static MathNet.Numerics.LinearAlgebra.Vector<double> Variances(Mat members) =>
        Anomalies(members).PointwisePower(2).RowSums() / (M - 1);
}
