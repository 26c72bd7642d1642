namespace EnSweep.Filters.Tests;

public sealed class BoundsTests
{
    private const int N = 4;

    private static readonly Bounds Shares = new([0, 0, 0, 0], [0.7, 0.7, 0.7, 0.7]);

    public static TheoryData<string, bool> Cases
    {
        get
        {
            TheoryData<string, bool> cases = [];
            foreach (var form in Forms.Names.Concat(["3dvar", "oi"]))
            {
                cases.Add(form, false);
                cases.Add(form, true);
            }
            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void NoMethodHandsTheModelOrHAStateBeyondTheBounds(string form, bool hasScales)
    {
        var roots = new Roots();
        var system = new StateSpace(
            roots, 1, Covariance.ScaledIdentity(N, 0.04), roots, Covariance.ScaledIdentity(N, 0.1))
        {
            Bounds = Shares,
            Scales = hasScales ? [0.3, 0.7, 1.1, 1.3] : null,
        };
        var options = Methods.Find(form) is { NeedsClimatology: true } kind
            ? new FilterOptions { Method = kind.Method!.Value }.WithClimatology(system, [0.7, 0.7, 0.7, 0.7])
            : Forms.Named(form);
        var filter = new Filter(system, 8, options with { Inflation = 1.2 });
        var ensemble = Dense.Gaussian(N, 8, seed: 1).ToEnsemble();
        var mean = new double[N];
        var clipped = 0.0;

        for (var cycle = 0; cycle < 12; cycle++)
        {
            Assert.False(filter.Assimilate(ensemble, [-1, 2, 0.1, 0.8]).Diverged);
            clipped += filter.ClippedShare;
            filter.GetAnalysisMean(mean);
            Assert.All(mean, value => Assert.InRange(value, 0, 0.7));
            if (options.Kind.Family != Family.Baseline)
                Assert.All(ensemble.ToMatrix().Enumerate(), value => Assert.InRange(value, 0, 0.7));
        }

        Assert.Equal(0, roots.Beyond);
        Assert.True(clipped > 0);
    }

    [Theory]
    [MemberData(nameof(Forms.All), MemberType = typeof(Forms))]
    public void BoundsThatAreNeverReachedChangeNothing(string form)
    {
        var scene = Scene.Lorenz(n: N, m: 6);
        var wide = new Bounds([-1e3, -1e3, -1e3, -1e3], [1e3, 1e3, 1e3, double.PositiveInfinity]);
        var bounded = scene with { System = scene.System with { Bounds = wide } };

        Assert.Equal(scene.Analyse(Forms.Named(form)), bounded.Analyse(Forms.Named(form)));
    }

    [Fact]
    public void TheAnalysisIsThatOfTheClippedMembers()
    {
        // The members 1, 2, 3 have the variance 1. With R = 1 and y = −2 they become −√½, 0 and √½.
        var (filter, ensemble) = Scalar(Method.Etkf, lower: -0.1);
        filter.Assimilate(ensemble, [-2]);
        double[] mean = [0], spread = [0], expected = [-0.1, 0, Math.Sqrt(0.5)];
        filter.GetAnalysisMean(mean);
        filter.GetAnalysisSpread(spread);

        Assert.Equal(expected, ensemble.Row(0).ToArray(), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(expected.Average(), mean[0], 1e-12);
        Assert.Equal(Math.Sqrt(expected.Sum(x => Math.Pow(x - expected.Average(), 2)) / 2), spread[0], 1e-12);
        Assert.Equal(1.0 / 3, filter.ClippedShare, 1e-12);
    }

    [Fact]
    public void TheEkfClipsItsMeanAndKeepsTheKalmanVarianceAtTheBound()
    {
        var (filter, ensemble) = Scalar(Method.Ekf, lower: 0);
        double[] mean = [0], spread = [0];
        for (var cycle = 1; cycle <= 3; cycle++)
        {
            filter.Assimilate(ensemble, [-10]);
            filter.GetAnalysisMean(mean);
            filter.GetAnalysisSpread(spread);

            Assert.Equal(0, mean[0]);
            Assert.Equal(Math.Sqrt(1.0 / (cycle + 1)), spread[0], 1e-9);
        }
    }

    [Fact]
    public void ABlowUpIsNotClipped()
    {
        var ensemble = new Ensemble(N, 2) { [0, 0] = double.PositiveInfinity, [0, 1] = double.NaN, [1, 0] = 5 };

        Assert.Equal(1.0 / 8, Shares.Clip(ensemble));
        Assert.Equal([double.PositiveInfinity, double.NaN], ensemble.Row(0).ToArray());
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(double.NaN, 1)]
    public void ALowerBoundMustBeBelowItsUpperOne(double lower, double upper) => Assert.Contains(
        "variable 2", Assert.Throws<ArgumentException>(() => new Bounds([0, lower], [1, upper])).Message);

    private static (Filter, Ensemble) Scalar(Method method, double lower)
    {
        var identity = new LinearMap(Mat.Build.DenseIdentity(1));
        var system = new StateSpace(
            identity, 1, Covariance.ScaledIdentity(1, 0), identity, Covariance.ScaledIdentity(1, 1))
        {
            Bounds = new Bounds([lower], [double.PositiveInfinity]),
        };
        var members = new Ensemble(1, 3) { [0, 0] = 1, [0, 1] = 2, [0, 2] = 3 };
        return (new Filter(system, 3, new() { Method = method }), members);
    }

    /// <summary>x ← ½√x, observed as √x. It counts the values that it gets from beyond the bounds.</summary>
    private sealed class Roots : IModel, ILocatedObservations
    {
        public int Size => N;

        public int Beyond { get; private set; }

        public int SiteOf(int observation) => observation;

        public void Advance(Ensemble ensemble, int steps)
        {
            for (var step = 0; step < steps; step++)
                (0.5 * Root(ensemble)).CopyTo(ensemble);
        }

        public void Observe(Ensemble states, Ensemble observed) => Root(states).CopyTo(observed);

        private Mat Root(Ensemble states)
        {
            Beyond += states.ToMatrix().Enumerate().Count(value => value is < 0 or > 0.7);
            return states.ToMatrix().PointwiseSqrt();
        }
    }
}
