namespace EnSweep.Assimilation.Tests;

/// <summary>The key <c>estimate</c> in a filter file.</summary>
public sealed class EstimatedParameterTests : IDisposable
{
    private const string Forcing = "estimate: {forcing: {guess: 7, spread: 0.6, walk: 0.05}}\n";

    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    /// <summary>
    /// x ← x + c is observed with R = 1 from x = 0. So c ~ N(1, 2.5) and y = 4.5 give c the mean 1 + 2.5/3.5 × 3.5 and
    /// the variance 2.5/3.5.
    /// </summary>
    [Theory]
    [InlineData("x,c\n0,-1\n0,0\n0,1\n0,2\n0,3\n")]
    [InlineData("c,x\n-1,0\n0,0\n1,0\n2,0\n3,0\n")]
    [InlineData("# x c\n0 -1\n0 0\n0 1\n0 2\n0 3\n")]
    [InlineData(",c,x\n0,-1,0\n1,0,0\n2,1,0\n3,2,0\n4,3,0\n")]
    public void A_column_with_its_name_is_its_prior_and_gets_the_Kalman_update(string members)
    {
        const string Filter = """
            models: {drift: {parameters: {c: 0}, next: {x: x + c}, initial: {x: 0}, dt: 1}}
            model: drift
            method: etkf
            q: 0
            estimate: {c: {guess: 100, spread: 1}}
            """;
        _bench.Write("e.csv", members);

        _bench.Assimilate(Filter, "4.5\n");

        Assert.Equal(["x", "c"], _bench.Column<string>("name"));
        _bench.AssertColumn("analysis", [3.5, 3.5]);
        _bench.AssertColumn("spread", [Math.Sqrt(2.5 / 3.5), Math.Sqrt(2.5 / 3.5)]);
        _bench.AssertRemark("has the first values of 'c', so none are drawn.");
        Assert.Contains("c = 3.5, with a spread of 0.85 at cycle 1", _bench.Printed, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("method: etkf\ninflation: 1.1\n")]
    [InlineData("method: letkf\nn: 6\nlocalization: 1\nrtps: 0.5\nobs_stride: 1\n")]
    [InlineData("method: ienks\nlag: 3\n")]
    [InlineData("method: ienks-q\nwindow: 3\n")]
    [InlineData("method: pf\n")]
    public void Two_calls_have_the_bits_of_one(string method)
    {
        var whole = _bench.Assimilate(method + Forcing, Workbench.Csv(Workbench.Observations), folder: "whole");

        _bench.Assimilate(method + Forcing, Workbench.Csv(Workbench.Observations[..4]), folder: "first");
        var rest = _bench.Assimilate(
            method + Forcing, Workbench.Csv(Workbench.Observations[4..]), "first/ensemble.csv");

        Assert.EndsWith("x5,x6,forcing", whole.Split('\n')[0], StringComparison.Ordinal);
        Assert.Equal(whole, rest);
    }

    [Fact]
    public void A_later_call_may_begin_to_estimate()
    {
        _bench.Assimilate("method: etkf\n", Workbench.Csv(Workbench.Observations), folder: "first");

        _bench.Assimilate("method: etkf\n" + Forcing, Workbench.Csv(Workbench.Observations), "first/ensemble.csv");

        _bench.AssertRemark("has no values of 'forcing', so they start from the guess.");
    }

    [Fact]
    public void A_parameter_that_is_no_longer_estimated_is_not_taken_for_a_variable()
    {
        var observations = Workbench.Csv(Workbench.Observations);
        _bench.Write("e.csv", _bench.Assimilate("method: etkf\n" + Forcing, observations, folder: "first"));

        _bench.AssertRefused("its last column is the parameter 'forcing', which", "method: etkf\n", observations);
    }

    [Fact]
    public void A_further_column_without_a_name_is_refused()
    {
        _bench.Write("e.csv", Workbench.Csv(Workbench.Few(4)));

        _bench.AssertRefused(
            "A further column needs the name of an estimated parameter: 'rho'.",
            "method: etkf\nmodel: lorenz63\nestimate: {rho: {guess: 25, spread: 2}}",
            "1,2,3\n");
    }
}
