using EnSweep.Numerics;
using MathNet.Numerics.Distributions;

namespace EnSweep.Filters.Tests;

/// <summary>The expected values are those of MathNet's distributions with variance 1.</summary>
public class ErrorDistributionTests
{
    /// <summary>The degrees of freedom, or 0 for Laplace.</summary>
    public static TheoryData<double> Kinds => [0, 2.5, 4, 30];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Draws_follow_the_distribution(double degrees)
    {
        const int Count = 40_000;
        var (ours, theirs) = Pair(degrees);
        var normal = new Matrix(3, Count);
        new RandomStream(seed: 1, purpose: 0, cycle: 0).FillNormal(normal);

        var draws = Enumerable.Range(0, Count).Select(i => ours.FromNormal(normal[0, i], normal[1, i], normal[2, i]));

        // Kolmogorov's test at the level of 0.1%.
        var distance = draws.Order().Select((x, i) => Math.Abs(theirs.CumulativeDistribution(x) - (i + 0.5) / Count));
        Assert.InRange(distance.Max(), 0, 1.95 / Math.Sqrt(Count));
    }

    [Theory]
    [InlineData(Method.Pf, 0)]
    [InlineData(Method.Pf, 4)]
    [InlineData(Method.PfOptimal, 0)]
    [InlineData(Method.PfOptimal, 4)]
    public void Particle_filter_finds_the_mean_of_the_true_posterior(Method method, double degrees)
    {
        // The prior is N(0, 1), all from Q. A Gaussian likelihood would give y/(1 + r) = 0.8.
        const double Y = 1.2, R = 0.5;
        const int Particles = 100_000;
        var (ours, theirs) = Pair(degrees);
        var system = new StateSpace(
            new Still(), 1, Covariance.ScaledIdentity(1, 1), new StridedObservations(1, 1, 0), Covariance.Diagonal([R]))
        {
            ErrorDistribution = ours,
        };
        var filter = new Filter(system, Particles, new FilterOptions { Method = method, ResampleBelow = 0 });
        var mean = new double[1];

        filter.Assimilate(new Ensemble(1, Particles), [Y]);
        filter.GetAnalysisMean(mean);

        var posterior = Enumerable.Range(-800, 1601).Select(i => i / 100.0)
            .Select(x => (X: x, Density: Normal.PDF(0, 1, x) * theirs.Density((Y - x) / Math.Sqrt(R)))).ToList();
        var expected = posterior.Sum(at => at.X * at.Density) / posterior.Sum(at => at.Density);
        Assert.True(Math.Abs(expected - 0.8) > 0.045);
        Assert.Equal(expected, mean[0], 0.015);
    }

    private static (ErrorDistribution, IContinuousDistribution) Pair(double degrees) => degrees == 0
        ? (new LaplaceErrors(), new Laplace(0, Math.Sqrt(0.5)))
        : (new StudentErrors(degrees), new StudentT(0, Math.Sqrt((degrees - 2) / degrees), degrees));

    private sealed class Still : IModel
    {
        public int Size => 1;

        public void Advance(Ensemble ensemble, int steps)
        {
        }
    }
}
