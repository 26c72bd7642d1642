using static EnSweep.Assimilation.Tests.Workbench;

namespace EnSweep.Assimilation.Tests;

/// <summary><c>estimate_q</c> on a random walk with q = r = 1, of which every fifth observation is missing.</summary>
public sealed class EstimateTests : IDisposable
{
    private const string Filter = "method: ienkf-q\nmodel: still1\nestimate_q: true\n";

    private readonly Workbench _bench = new();

    public EstimateTests() => _bench.Still("y");

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("q: 0.01")]
    [InlineData("assumed_q: 30")]
    [InlineData("q: 0")]
    public void Estimate_settles_at_the_true_q_and_is_printed_stored_and_drawn(string start)
    {
        _bench.Write("y.csv", Rows(..5000));
        using var job = _bench.Prepare(Filter + start, "y.csv");
        job.Run(() => { });
        job.WritePlots();

        var estimates = _bench.Column<double?>("q_estimated");
        Assert.Equal(1, estimates[1000..].Average()!.Value, 0.15);
        Assert.Contains($"estimated q   {estimates[^1]:G3}, from a start of", string.Join('\n', Summary.Of(job)));
        Assert.True(File.Exists(_bench["out/q.png"]));
    }

    [Fact]
    public void Estimate_goes_on_in_the_next_call_unless_its_start_has_changed()
    {
        var whole = _bench.Assimilate(Filter, Rows(..300), folder: "whole");
        _bench.Assimilate(Filter, Rows(..100), folder: "first");

        Assert.Equal(whole, _bench.Assimilate(Filter, Rows(100..300), "first/ensemble.csv"));
        var expected = _bench.Column<double?>("q_estimated", "whole/analysis.parquet")[100..];
        Assert.Equal(expected, _bench.Column<double?>("q_estimated"));

        _bench.Assimilate(Filter + "q: 1", Rows(100..300), "first/ensemble.csv");
        _bench.AssertRemark("starts afresh");
        Assert.InRange(_bench.Column<double?>("q_estimated")[0]!.Value, 0.6, 1.7);
    }

    [Fact]
    public void A_key_that_needs_a_truth_is_refused_with_the_one_to_write() =>
        _bench.AssertRefused("Write 'obs_variance'", Filter + "assumed_obs_variance: 2", Rows(..3));

    private static string Rows(Range range)
    {
        var (random, truth) = (new Random(1), 0.0);
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
        var values = Enumerable.Range(1, 5000).Select(k => (truth += Normal()) + (k % 5 == 0 ? double.NaN : Normal()));
        return "y\n" + Csv(values.ToArray()[range].Select(value => new[] { value }));
    }
}
