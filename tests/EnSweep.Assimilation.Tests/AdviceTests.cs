using static EnSweep.Assimilation.Tests.Workbench;

namespace EnSweep.Assimilation.Tests;

public sealed class AdviceTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData(6, 3)]
    [InlineData(6, 0)]
    [InlineData(500, 100)]
    public void Fill_value_gets_one_warning_with_its_line_and_does_not_spoil_the_advice(int rows, int filled)
    {
        var values = RandomWalk(rows, error: 1);
        values[filled] = -999;

        _bench.Assimilate(_bench.Still("y"), "y\n" + string.Join('\n', values));

        Assert.Matches($@"\Ay.csv:{filled + 2}: -999 in 'y' is .* 'missing'.*\z", _bench.Remarks);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(100)]
    [InlineData(1e5)]
    public void R_that_is_far_too_small_is_not_taken_for_fill_values(double error)
    {
        _bench.Assimilate(_bench.Still("y"), "y\n" + string.Join('\n', RandomWalk(500, error)));

        _bench.AssertRemark("R is probably too small");
        Assert.DoesNotContain("'missing'", _bench.Remarks, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("ienkf-q", "Q is probably too small: raise q or inflation.")]
    [InlineData("ekf", "Q is probably too small: raise q or inflation.")]
    [InlineData("pf", "Q is probably too small: raise q or jitter.")]
    [InlineData("3dvar", "B is probably too small: raise b_scale.")]
    [InlineData("oi", "Check obs_variance, and that the model's climate is the observed one.")]
    public void Advice_names_only_settings_that_the_method_takes(string method, string advice)
    {
        _bench.Still("y");
        var swell = Enumerable.Range(0, 200).Select(k => 5 * Math.Sin(k / 5.0));

        _bench.Assimilate($"method: {method}\nmodel: decay\nq: 1e-3", "y\n" + string.Join('\n', swell));

        Assert.EndsWith(advice, _bench.Remarks, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("ienks-q\nwindow: 2")]
    [InlineData("enks\nlag: 3")]
    [InlineData("ekf")]
    public void True_Q_and_R_get_no_advice(string method)
    {
        _bench.Still("y");

        _bench.Assimilate($"method: {method}\nmodel: still1\nq: 1", "y\n" + string.Join('\n', RandomWalk(2000, 1)));

        _bench.AssertRemark("");
    }

    [Fact]
    public void Keys_that_the_method_does_not_take_get_a_warning()
    {
        _bench.Still("y");

        _bench.Assimilate("method: ekf\nmodel: still1\nlag: 2\nscale: [3]", "y\n0.5\n");

        Assert.Matches("f.yaml:3: 'lag' has no effect on ekf.*\n.*f.yaml:4: 'scale' has no effect", _bench.Remarks);
    }

    [Fact]
    public void Identical_members_are_named_as_the_cause_and_no_setting_is()
    {
        _bench.Write("e.csv", "y\n1.0\n1.0\n1.0\n1.0\n");

        _bench.Assimilate(
            "method: enkf-det\nmodel: still1\nq: 1\ninflation: 2", "y\n5.0\n5.1\n5.2\n5.3\n5.4\n5.5\n5.6\n");

        Assert.Matches(@"\Athe members are identical in 'y'.*members that differ.*\z", _bench.Remarks);
    }

    [Theory]
    [InlineData(1.2, "the spread of 'b' and 'c' has run away")]
    [InlineData(1.0, "")]
    public void Spread_that_inflation_drives_up_gets_a_warning_with_the_variables(double inflation, string warning)
    {
        _bench.Assimilate(
            _bench.Still("a,b,c") + $"inflation: {inflation}", "a\n" + string.Join('\n', RandomWalk(100, 1)));

        _bench.AssertRemark(warning);
    }

    [Fact]
    public void Model_that_returns_NaN_is_named_and_no_setting_that_it_lacks()
    {
        _bench.Write("e.csv", "y\n0.1\n0.5\n0.9\n0.3\n");

        _bench.Assimilate("method: ienkf-q\nmodel: root\nq: 0.5", "y\n0.1\n0.0\n0.05\n0.1\n");

        _bench.AssertRemark("The model 'root' returned NaN for 'y', from a state with 'y' = -");
        Assert.DoesNotMatch("dt|inflation", _bench.Remarks);
    }

    [Theory]
    [InlineData(3, "q: 1e-6", true)]
    [InlineData(4, "q: 1e-6", false)]
    [InlineData(3, "q: 0", false)]
    [InlineData(3, "q: 1e-6\nscale: {a: 1e4}", false)]
    public void Mixed_units_get_a_warning_where_the_result_depends_on_them(int members, string keys, bool isWarned)
    {
        _bench.Write("e.csv", "a,b,c\n" + Csv(Few(3)[..members].Select(x => new[] { 1e4 * x[0], x[1], 2 * x[2] })));

        _bench.Assimilate($"method: ienkf-q\nmodel: still3\n{keys}", "b\n1.5\n");

        Assert.Matches(isWarned ? "in 'a' and .* in 'b'.*'scale'" : @"\A\z", _bench.Remarks);
    }

    /// <summary>With steps of variance 1, and errors of the given standard deviation.</summary>
    private static double[] RandomWalk(int length, double error)
    {
        var (random, truth) = (new Random(1), 0.0);
        double Noise() => Math.Sqrt(12) * (random.NextDouble() - 0.5);
        return [.. Enumerable.Range(0, length).Select(_ => (truth += Noise()) + (error * Noise()))];
    }
}
