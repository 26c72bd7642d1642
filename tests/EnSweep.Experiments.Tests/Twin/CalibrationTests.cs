using EnSweep.Experiments.Scoring;
using EnSweep.Filters;
using EnSweep.Numerics;

namespace EnSweep.Experiments.Tests.Twin;

/// <summary>CRPS, losses of the truth, and the estimate of q.</summary>
public class CalibrationTests
{
    [Theory]
    [InlineData(2, false)]
    [InlineData(7, false)]
    [InlineData(7, true)]
    public void A_full_round_of_samples_is_the_CRPS_of_all_pairs(int m, bool isWeighted)
    {
        var (ensemble, truth, sample) = (new Ensemble(21, m), new Vector(21), new RunningSum());
        new RandomStream(1, 1, 1).FillNormal(ensemble.Values);
        new RandomStream(1, 1, 2).FillNormal(truth);
        double[] w = [.. Enumerable.Range(1, m).Select(j => isWeighted ? 2.0 * j / (m * (m + 1)) : 1.0 / m)];

        for (var turn = 0; turn < 16 * (m - 1); turn++)
        {
            var weights = isWeighted ? w : [];
            CrpsSample.Add(
                new() { Number = turn, Ensemble = ensemble, Weights = weights, Truth = truth, HasMembers = true },
                sample);
        }

        double Distance(int i, double from) => Enumerable.Range(0, m).Sum(j => w[j] * Math.Abs(ensemble[i, j] - from));
        var expected = Enumerable.Range(0, 21).Average(i =>
            Distance(i, truth[i]) - Enumerable.Range(0, m).Sum(j => w[j] * Distance(i, ensemble[i, j])) / 2);
        Assert.Equal(expected, sample.Sum / sample.Count, 1e-12);
    }

    /// <summary>A Gaussian that is right about its errors has a mean CRPS of σ/√π.</summary>
    [Fact]
    public void Method_without_members_is_scored_as_a_Gaussian()
    {
        var statistics = Sample.Statistics("method: ekf, n: 16, q: 0.05, inflation: 1", cycles: 20_000);
        Assert.Equal(1, statistics["crps"]!.Value * Math.Sqrt(Math.PI) / statistics["spread"]!.Value, 0.02);
    }

    /// <summary>A collapsed filter meets Lorenz-63's truth by chance, which only a long run averages out.</summary>
    [Theory]
    [InlineData("method: etkf, m: 5, inflation: 1", 1)]
    [InlineData("method: etkf, model: lorenz63, dt: 0.01, T: 25, q: 0, m: 2, inflation: 0.5", 1)]
    [InlineData("method: etkf, m: 30, inflation: 1.05", 0)]
    [InlineData("method: etkf, m: 41, q: 1, obs_variance: 100, inflation: 1", 0)]
    [InlineData("method: climatology", 0)]
    public void Lost_is_a_large_error_that_the_filter_does_not_know_of(string grid, double lost) =>
        Assert.Equal(lost, Sample.Statistics(grid, cycles: 10_000)["lost"]!.Value, 0.02);

    [Theory]
    [InlineData(1e-4)]
    [InlineData(0.3)]
    [InlineData(0)]
    public void Estimate_finds_the_true_q_from_afar(double start)
    {
        var grid = $"method: ienkf-q, m: 41, inflation: 1, estimate_q: true, assumed_q: {start}";
        Assert.Equal(1, Sample.Statistics(grid, cycles: 6000)["q_estimated"]!.Value / 0.01, 0.15);
    }

    /// <summary>The paper's best inflations give 0.414, 0.657 and 0.633.</summary>
    [Theory]
    [InlineData("m: 20", 0.37)]
    [InlineData("m: 15", 0.385)]
    [InlineData("T: 10", 0.633 * 1.01)]
    public void Estimate_needs_no_inflation(string setting, double most) => Assert.InRange(
        Sample.Statistics($"method: ienkf-q, inflation: 1, estimate_q: true, {setting}", cycles: 5000).Rmse, 0, most);

    [Fact]
    public void A_run_without_an_estimate_reports_none() =>
        Assert.Null(Sample.Statistics("method: etkf, inflation: 1.1", cycles: 10)["q_estimated"]);
}
