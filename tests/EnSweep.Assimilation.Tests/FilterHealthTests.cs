namespace EnSweep.Assimilation.Tests;

public sealed class FilterHealthTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void Particle_with_all_the_weight_is_the_mean_and_gets_a_warning()
    {
        _bench.Write("e.csv", "x\n-2\n-1\n0.5\n1\n2\n");

        _bench.Assimilate("method: pf\nmodel: still1\nq: 0\nobs_variance: 0.0001", "x\n0.5\nNA\n");

        _bench.AssertColumn("analysis", [0.5, 0.5]);
        Assert.Equal(0, _bench.Column<double?>("spread")[0]);
        Assert.Matches(@"\Athe particle filter collapsed in 1 of 1 cycles .* first at y.csv:2.*\z", _bench.Remarks);
    }

    /// <summary>The logarithms of the two weights differ by −5000, 0, 5000 and 10000.</summary>
    [Fact]
    public void Weight_that_underflowed_comes_back_in_a_later_call()
    {
        const string Filter = "method: pf\nmodel: still1\nq: 0\nobs_variance: 0.01\nresample_below: 0";
        _bench.Write("e.csv", "x\n0\n10\n");
        _bench.Assimilate(Filter, "x\n0\n", folder: "first");

        _bench.Assimilate(Filter, "x\n10\n10\n10\n", "first/ensemble.csv");

        _bench.AssertColumn("analysis", [5, 10, 10]);
        _bench.AssertRemark("collapsed in 2 of 3 cycles");
        Assert.DoesNotContain("identical", _bench.Remarks, StringComparison.Ordinal);
    }

    /// <summary>A first ensemble that is far too wide has one particle near the first observation.</summary>
    [Theory]
    [InlineData(0.01, "")]
    [InlineData(
        10, "y.csv:2: one particle had all the weight, so the spread there is too small. That happened in 1 of")]
    public void Filter_that_recovers_gets_no_warning(double spacing, string note)
    {
        _bench.Write("e.csv", "x\n" + string.Join('\n', Enumerable.Range(-100, 200).Select(j => spacing * j)));
        var swell = Enumerable.Range(0, 100).Select(k => Math.Sin(k));

        _bench.Assimilate("method: pf\nmodel: still1\nq: 1\njitter: 0", "x\n" + string.Join('\n', swell));

        Assert.StartsWith(note, _bench.Remarks, StringComparison.Ordinal);
        Assert.Equal(note != "", _bench.Remarks.Contains("particle", StringComparison.Ordinal));
        Assert.DoesNotContain("collapsed", _bench.Remarks, StringComparison.Ordinal);
    }

    /// <summary>The first analysis takes all members far below 0, and the second row leaves them at 0.</summary>
    [Fact]
    public void Clipped_members_are_counted_and_get_a_warning()
    {
        _bench.Write("e.csv", "x\n-1\n1\n4\n");

        _bench.Assimilate("method: etkf\nmodel: bounded\nq: 0", "x\n-9\nNA\n");

        _bench.AssertColumn("forecast", [1, 0]);
        _bench.AssertColumn("analysis", [0, 0]);
        Assert.Contains("50% of the bounded values, in 1 of 2 cycles", _bench.Printed, StringComparison.Ordinal);
        _bench.AssertRemark("50% of the bounded values were clipped");
    }

    /// <summary>Two members cannot follow three variables that jump about, and constant ones have no error.</summary>
    [Theory]
    [InlineData(30, "No q up to 1e8 times the first explains")]
    [InlineData(0, "Even 1e-8 times the first q is too much")]
    public void Estimate_of_q_at_a_bound_gets_a_warning(double size, string cure)
    {
        _bench.Write("e.csv", "a,b,c\n1,2,3\n-1,-2,-3\n");
        var rows = Enumerable.Range(0, 400).Select(k => Enumerable.Range(1, 3).Select(i => size * Math.Sin(k * i)));

        _bench.Assimilate("method: etkf\nmodel: still3\nq: 1\nestimate_q: true", "a,b,c\n" + Workbench.Csv(rows));

        _bench.AssertRemark("the estimate of q ran to its bound at y.csv:");
        _bench.AssertRemark(cure);
    }
}
