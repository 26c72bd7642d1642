using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Scoring;
using EnSweep.Experiments.Twin;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Twin;

/// <summary>The keys <c>rtps</c>, <c>rtpp</c> and <c>adaptive_inflation</c>.</summary>
public class InflationTwinTests
{
    private const string Letkf = "method: letkf, m: 10";

    /// <summary>A separate twin experiment in NumPy gave 0.294, over two seeds of 6,000 cycles.</summary>
    [Fact]
    public void Rtps_has_the_error_of_a_separate_code()
    {
        double Rmse(int seed) => Sample.Statistics(
            $"{Letkf}, q: 0, T: 2, localization: 7, inflation: 1, rtps: 0.3, seed: {seed}", 6000).Rmse;

        Assert.Equal(0.294, (Rmse(1) + Rmse(2)) / 2, 0.03 * 0.294);
    }

    /// <summary>Of the paper's inflations, 1.15 is the best here.</summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public void Adaptive_inflation_comes_within_3_percent_of_the_best_fixed_one_on_the_papers_problem()
    {
        var tuned = Sample.Statistics($"{Letkf}, q: 0.01, inflation: 1.15", 30_000);
        var adaptive = Sample.Statistics($"{Letkf}, q: 0.01, inflation: 1, adaptive_inflation: true", 30_000);

        Assert.InRange(adaptive.Rmse / tuned.Rmse, 0, 1.03);
        Assert.InRange(adaptive[Score.EstimatedInflation].Value, 1.1, 1.2);
        Assert.Null(tuned[Score.EstimatedInflation]);
    }

    /// <summary>Miyoshi's (2011) case, for which DAPPER records 2.1 with the inflation 1.0075.</summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public void Adaptive_inflation_beats_the_recorded_one_on_the_half_observed_ring()
    {
        const string Ring = $"{Letkf}, q: 0, dt: 0.005, T: 10, localization: 5.46, obs_sites: 1-20";

        var recorded = Sample.Statistics($"{Ring}, inflation: 1.0075", 100_000).Rmse;
        var adaptive = Sample.Statistics($"{Ring}, inflation: 1, adaptive_inflation: true", 100_000).Rmse;

        Assert.Equal(2.1, recorded, 0.1);
        Assert.True(adaptive < recorded, $"{adaptive} is not below {recorded}");
    }

    [Theory]
    [InlineData("method: letkf")]
    [InlineData("method: letkf, network: moving, obs_count: 5")]
    [InlineData("method: local-ienkf-q")]
    [InlineData("method: enks, lag: 2")]
    [InlineData("method: ienks, lag: 2")]
    [InlineData("method: ienks-q, window: 2")]
    [InlineData("method: letkf, estimate: {forcing: {guess: 7, spread: 1, walk: 0.01}}")]
    public void Checkpoint_in_the_middle_changes_no_bit(string method)
    {
        var run = Sample.Runs(
            $"{method}, n: 12, m: 6, q: 0.1, inflation: 1, rtps: 0.1, rtpp: 0.1, adaptive_inflation: true",
            "cycles: 40\nspinup: 0").Single();
        using var host = ProgramCatalog.Empty.NewHost();
        var setup = SystemBuilder.TwinOf(run, 1, host);
        TwinExperiment whole = new(setup), first = new(setup);
        whole.Advance(40);
        first.Advance(17);

        var resumed = TwinExperiment.Restore(setup, first.Save());
        resumed.Advance(23);

        Assert.True(whole.Scores[Score.EstimatedInflation] > 1);
        Assert.Equal(whole.Save(), resumed.Save());
    }

    [Theory]
    [InlineData("method: etkf, inflation: 1, rtps: 0, rtpp: 0, adaptive_inflation: false",
        "method: etkf, inflation: 1")]
    [InlineData("method: pf, rtps: [0.1, 0.2], adaptive_inflation: true", "method: pf")]
    public void Keys_that_do_nothing_keep_a_runs_identity(string grid, string plain) =>
        Assert.Equal(Sample.Runs(plain).Single().Id, Sample.Runs(grid).Single().Id);
}
