using EnSweep.Experiments.Tuning;

namespace EnSweep.Experiments.Tests.Tuning;

public class SeedMeanTests
{
    /// <summary>Runs scatter by 1. Their own errors are two thirds of that, as at 500 cycles, or far less.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    [InlineData(10)]
    public void Two_standard_errors_cover_the_true_mean_about_95_times_in_100(int seeds)
    {
        Assert.InRange(Coverage(seeds, ownError: 0.1), 0.945, 0.965);
        Assert.InRange(Coverage(seeds, ownError: 2.0 / 3), 0.95, 0.985);
    }

    [Fact]
    public void Seeds_that_agree_by_chance_keep_their_own_errors()
    {
        Assert.Equal(new SeedMean(0.5, 2.5, 2.5), SeedMean.Of([Run(0.5, 3), Run(0.5, 4)]));
        Assert.Equal(new SeedMean(0.5, null, null), SeedMean.Of([Run(0.5, null)]));
    }

    /// <summary>With p = P(|z| &lt; 2), t is tan(πp/2) for one degree of freedom, and tends to 2.</summary>
    [Fact]
    public void Students_t_is_right_at_both_ends()
    {
        Assert.Equal(double.TanPi(0.9544997361036416 / 2), SeedMean.StudentQuantile(1), 5e-4);
        Assert.Equal(2, SeedMean.StudentQuantile(100_000));
    }

    private static double Coverage(int seeds, double ownError)
    {
        var random = new Random(seeds);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
        return Enumerable.Range(0, 20_000)
            .Select(_ => SeedMean.Of([.. Enumerable.Range(0, seeds).Select(_ => Run(Normal(), ownError))]))
            .Average(mean => Math.Abs(mean.Value) <= 2 * mean.Error ? 1 : 0);
    }

    private static (double, double?) Run(double rmse, double? error) => (rmse, error);
}
