namespace EnSweep.Assimilation.Tests;

/// <summary>Real observations through a network. Each is compared with the same data under the plain keys.</summary>
public sealed class NetworkTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData("obs_sites: 1, 3", "", "1,5\n2,NA\nNA,4\n")]
    [InlineData("obs_sites: 1, 3", "", "c,b,a\n5,9,1\nNA,9,2\n4,9,NA\n")]
    [InlineData("network: moving\nobs_count: 2", "", "1,NA,5\n2,NA,NA\nNA,NA,4\n")]
    [InlineData("network: sites.csv", "obs_variance: [0.5, 2]", "5,1\nNA,2\n4,NA\n")]
    [InlineData("network: positions.csv\nobs_variance: [0.5, 2]", "obs_variance: [0.5, 2]", "1,5\n2,NA\nNA,4\n")]
    [InlineData("obs_sites: 1, 3\nobs_noise: c.csv", "obs_variance: c.csv", "1,5\n2,NA\nNA,4\n")]
    [InlineData("obs_sites: 1, 3\nobs_variance: c.csv", "obs_variance: c.csv", "1,5\n2,NA\nNA,4\n")]
    [InlineData("obs_sites: 1, 3\nobs_operator: 2 * x\nobs_variance: 4", "", "2,10\n4,NA\nNA,8\n")]
    public void Network_gives_the_analyses_of_named_columns(string keys, string plainKeys, string observations)
    {
        var filter = _bench.Still("a,b,c").Replace("ienkf-q", "etkf");
        _bench.Write("sites.csv", "site,variance\n3,2\n1,0.5\n");
        _bench.Write("positions.csv", "x\n0\n2\n");
        _bench.Write("c.csv", "2,1\n1,1\n");
        _bench.Assimilate(filter + plainKeys, "a,c\n1,5\n2,NA\nNA,4\n", folder: "plain");

        _bench.Assimilate(filter + keys, observations);

        _bench.AssertColumn("analysis", _bench.Column<double?>("analysis", "plain/analysis.parquet"));
    }

    [Fact]
    public void Wild_value_of_a_station_is_rejected()
    {
        var filter = _bench.Still("a,b,c") + "network: n.csv\nreject_beyond: 6\n";
        _bench.Write("n.csv", "x\n0.5\n1.5\n");
        var without = _bench.Assimilate(filter, "pier,north\n1,2\nNA,2\n", folder: "without");

        var with = _bench.Assimilate(filter, "pier,north\n1,2\n999,2\n");

        _bench.AssertRemark("999 in 'pier'");
        Assert.Equal(without, with);
    }

    [Theory]
    [InlineData("obs_sites: 2-4", "f.yaml:4: in 'obs_sites', there is no site 4.")]
    [InlineData("obs_sites: 2", "the filter observes 1: those of 'obs_sites' and 'network'.")]
    [InlineData("network: n.csv", "f.yaml:4: there is no network file")]
    [InlineData("obs_sites: 1-2\nobs_noise: c.csv\nobs_variance: [1, 2]", "f.yaml:6: with 'obs_noise'")]
    public void Network_that_does_not_fit_is_refused(string keys, string message)
    {
        _bench.Write("c.csv", "2,1\n1,1\n");

        _bench.AssertRefused(message, _bench.Still("a,b,c") + keys, "5.5,2\n0.5,4\n");
    }
}
