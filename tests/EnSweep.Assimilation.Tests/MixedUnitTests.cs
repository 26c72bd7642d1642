using static EnSweep.Assimilation.Tests.Workbench;

namespace EnSweep.Assimilation.Tests;

/// <summary>Variables in very different units. The expected values are the Kalman filter's.</summary>
public sealed class MixedUnitTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void Small_variable_keeps_its_model_error_beside_a_large_one()
    {
        _bench.Write("e.csv", "a,b\n1e7,1.0\n1e7,-1.0\n-1e7,1.0\n-1e7,-1.0\n");

        _bench.Assimilate("method: enkf-det\nmodel: still2\nq: 1", "a,b\nNA,1.0\nNA,2.0\nNA,3.0\n");

        AssertEndsWith([2.436620], [0.787222]);
    }

    [Fact]
    public void Small_variables_keep_their_spread_beside_a_large_model_error()
    {
        _bench.Write(
            "e.csv", "a,b,c\n0.3e8,0.8,0.3\n-1.3e8,0.9,0.4\n-0.5e8,0.6,-1.4\n0.3e8,-1.0,0.5\n1.1e8,-0.7,-0.9\n");
        _bench.Write("c.csv", "1e16,0,0\n0,1.0,0\n0,0,1.0\n");

        _bench.Assimilate("method: ienkf-q\nmodel: still3\nq: 1\nnoise: c.csv", "b,c\n1.0,0.0\n2.0,1.0\n3.0,2.0\n");

        AssertEndsWith([2.429156, 1.462380], [0.786496, 0.786410]);
    }

    [Fact]
    public void Nearly_exact_observation_corrects_the_other_variables()
    {
        _bench.Write("e.csv", "a,b,c\n0.3,0.8,0.3\n-1.3,0.9,0.4\n-0.5,0.6,-1.4\n0.3,-1.0,0.5\n1.1,-0.7,-0.9\n");

        _bench.Assimilate("method: enkf-det\nmodel: still3\nq: 0\nobs_variance: 1e-18", "a,b,c\n1.0,NA,NA\n");

        AssertEndsWith([1, -0.581250, -0.401442], [0, 0.643234, 0.854794]);
        Assert.Equal(1e-9, _bench.Column<double?>("spread")[0]!.Value, 1e-12);
    }

    [Theory]
    [InlineData("[1, 1e6, 1]")]
    [InlineData("{B: 1e6}")]
    public void With_few_members_scale_makes_the_result_that_of_equal_units(string scale)
    {
        const string filter = "method: ienkf-q\nmodel: still3\nq: 1\n", observations = "a,c\n0.5,1.5\n1.5,2.5\n";
        _bench.Write("e.csv", "a,b,c\n" + Csv(Few(3)[..3]));
        _bench.Assimilate(filter, observations);
        var equalUnits = _bench.Column<double?>("analysis");
        _bench.Write("e.csv", "a,b,c\n" + Csv(Few(3)[..3].Select(x => new[] { x[0], 1e6 * x[1], x[2] })));
        _bench.Write("c.csv", "1.0,0,0\n0,1e12,0\n0,0,1.0\n");

        _bench.Assimilate(filter + $"noise: c.csv\nscale: {scale}", observations);

        Assert.Equal(
            equalUnits,
            _bench.Column<double?>("analysis").Select((x, i) => i % 3 == 1 ? x / 1e6 : x),
            (a, b) => Math.Abs(a!.Value - b!.Value) < 1e-8);
    }

    private void AssertEndsWith(double[] means, double[] spreads) => Assert.Equal(
        [.. means, .. spreads],
        [.. _bench.Column<double?>("analysis")[^means.Length..], .. _bench.Column<double?>("spread")[^means.Length..]],
        (double? a, double? b) => Math.Abs(a!.Value - b!.Value) < 1e-6);
}
