using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Sweeps;
using EnSweep.Input;

namespace EnSweep.Experiments.Tests.Sweeps;

public class CountedRangeTests
{
    [Theory]
    [InlineData("q", "{from: 1e-4, to: 1, count: 5, log: true}", "0.0001 0.001 0.01 0.1 1")]
    [InlineData("q", "[0, {from: 1, to: 0.1, count: 3, log: yes}]", "0 1 0.316228 0.1")]
    [InlineData("m", "{from: 2, to: 8, count: 9, log: true}", "2 3 4 5 6 7 8")]
    [InlineData("forcing", "{from: -0.1, to: 0.2, count: 4}", "-0.1 0 0.1 0.2")]
    [InlineData("dt", "{from: 1, to: 1.000002, count: 3, log: false}", "1 1.000001 1.000002")]
    public void Range_with_a_count_has_short_values_and_reads_back_the_same(string key, string range, string values)
    {
        var sweep = Sample.Sweep($"grid: {{method: etkf, inflation: 1, {key}: {range}}}");

        Assert.Equal(values.Split(' '), sweep.Runs().Select(run => Domain.Format(run[Catalog.FindKey(key)!]!)));
        Assert.Equal(sweep.Runs().Select(run => run.Id), Sample.Sweep(sweep.ToYaml()).Runs().Select(run => run.Id));
    }

    [Theory]
    [InlineData("{from: 0, to: 1, count: 5, log: true}", "cannot reach 0")]
    [InlineData("{from: 0.1, to: 1, log: true}", "count")]
    [InlineData("{from: 0.1, to: 1, step: 2, log: true}", "takes no 'step'")]
    [InlineData("{from: 0.1, to: 1, count: 1}", "'count' cannot be '1'")]
    [InlineData("{from: 0.1, to: 1, count: 1e9}", "'count' cannot be '1e9'")]
    [InlineData("{from: -1, to: -2, count: 3, log: true}", "'q' cannot be '-1'")]
    public void Slip_is_refused(string range, string message) => Assert.Contains(
        message, Assert.Throws<BadInputException>(() => Sample.Runs($"method: etkf, q: {range}")).Message);
}
