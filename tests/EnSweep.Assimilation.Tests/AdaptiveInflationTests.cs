namespace EnSweep.Assimilation.Tests;

public sealed class AdaptiveInflationTests : IDisposable
{
    private const string Filter = "method: letkf\nmodel: still3\nq: 0\nlocalization: 0.4\nadaptive_inflation: true\n";

    private readonly Workbench _bench = new();

    public AdaptiveInflationTests() => _bench.Still("a,b,c");

    public void Dispose() => _bench.Dispose();

    /// <summary>Only a is observed, and it jumps so far that each cycle takes the largest step, 0.04.</summary>
    [Fact]
    public void Estimates_are_printed()
    {
        _bench.Assimilate(Filter, Rows(..5));

        Assert.Contains($"from 1.000 to {Math.Sqrt(1.2):F3}", _bench.Printed, StringComparison.Ordinal);
    }

    [Fact]
    public void Estimates_go_on_in_the_next_call()
    {
        const string Relaxed = Filter + "rtps: 0.2\nrtpp: 0.1";
        var whole = _bench.Assimilate(Relaxed, Rows(..10), folder: "whole");
        _bench.Assimilate(Relaxed, Rows(..4), folder: "first");

        Assert.Equal(whole, _bench.Assimilate(Relaxed, Rows(4..10), "first/ensemble.csv"));

        File.Delete(_bench["first/ensemble.state"]);
        Assert.NotEqual(whole, _bench.Assimilate(Relaxed, Rows(4..10), "first/ensemble.csv"));
        _bench.AssertRemark("starts afresh");
    }

    private static string Rows(Range range) =>
        "a\n" + string.Join('\n', Enumerable.Range(0, 10).Select(k => k % 2 == 0 ? 100 : -100).ToArray()[range]);
}
