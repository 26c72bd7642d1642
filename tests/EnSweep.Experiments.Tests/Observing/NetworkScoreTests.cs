using EnSweep.Experiments.Runs;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Observing;

/// <summary>Scores on Lorenz-96 with q = 0, as the mean of two seeds, against those that other programs gave.</summary>
public class NetworkScoreTests
{
    /// <summary>A separate twin experiment in NumPy gave these, also from two seeds of 6,000 cycles.</summary>
    [Theory]
    [InlineData(
        "method: etkf, m: 30, inflation: 1.03, network: moving, obs_count: 15",
        "rmse rmse_observed rmse_unobserved log_score", 0.358, 0.332, 0.368, 1.494)]
    [InlineData(
        "method: letkf, m: 10, inflation: 1.05, localization: 6, network: moving, obs_count: 20",
        "rmse rmse_observed rmse_unobserved", 0.335, 0.319, 0.344)]
    [InlineData(
        "method: etkf, m: 30, inflation: 1.04, obs_operator: atan(x), obs_variance: 0.01",
        "rmse log_score", 0.0568, -0.861)]
    [InlineData("method: etkf, m: 24, inflation: 1.03, obs_errors: student-4", "rmse", 0.190)]
    public void Scores_are_within_3_percent_of_a_separate_twin_experiment(
        string keys, string scores, params double[] expected) => AssertScores(keys, scores, expected, within: 0.03);

    /// <summary>Miyoshi's (2011) set-up, whose scores DAPPER records from a short run.</summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public void Half_observed_ring_is_within_10_percent_of_the_recorded_scores() => AssertScores(
        "method: letkf, dt: 0.005, T: 10, obs_sites: 1-20, m: 10, inflation: 1.0075, localization: 5.46",
        "rmse rmse_land rmse_sea",
        [2.1, 0.38, 2.9],
        within: 0.1);

    /// <summary>
    /// DAPPER records 0.44. At this inflation the filter now and then loses the truth for some hundred cycles, as a
    /// separate LETKF in NumPy does, and the mean then depends on luck. So this takes the median of the trace's blocks.
    /// </summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public void Usual_error_with_Laplace_errors_is_within_10_percent_of_the_recorded_one()
    {
        var blocks = Attempts(
                "method: letkf, n: 80, T: 2, obs_stride: 2, obs_errors: laplace, m: 20, inflation: 1.04, "
                + "localization: 9.1, rotate: true")
            .SelectMany(attempt => attempt.Progress.Trace).Order().ToList();

        Assert.Equal(0.44, blocks[blocks.Count / 2], 0.044);
    }

    private static void AssertScores(string keys, string scores, double[] expected, double within)
    {
        var seeds = Attempts(keys);

        var means = scores.Split().Select(name => seeds.Average(seed => seed.Scores![name]!.Value));
        Assert.Equal(expected, means, (theirs, ours) => Math.Abs((ours / theirs) - 1) <= within);
    }

    private static List<Attempt> Attempts(string keys)
    {
        const string Top = "cycles: 6000\nspinup: 500\n"
            + "scores: {observed: true, log_score: true, groups: {land: 1-20, sea: 21-40}}";
        using var host = ProgramCatalog.Empty.NewHost();
        return Sample.Runs($"{keys}, q: 0, seed: [1, 2]", Top).ConvertAll(run =>
            new ActiveRun(run, 1, null, host, "here").Advance(TimeSpan.MaxValue, run.TotalCycles)!);
    }
}
