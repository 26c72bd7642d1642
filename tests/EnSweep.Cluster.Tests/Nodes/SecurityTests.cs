using System.Net.Security;
using System.Net.Sockets;
using EnSweep.Cluster.Hosting;
using EnSweep.Cluster.Tests.Support;
using EnSweep.Input;

namespace EnSweep.Cluster.Tests.Nodes;

public sealed class SecurityTests : IAsyncDisposable
{
    private static readonly NodeKeys Ours = TestKeys.Of("cluster"), Theirs = TestKeys.Of("stranger");

    private readonly TestCluster _cluster = new();

    public ValueTask DisposeAsync() => _cluster.DisposeAsync();

    [Fact]
    public async Task Only_a_worker_with_the_clusters_keys_gets_work()
    {
        var node = await _cluster.ServeAsync(new() { Threads = 0, Keys = Ours });
        await node.SubmitAsync(Sweeps.Seeds("s", 4));
        NodeKeys?[] wrong = [null, Theirs, Theirs with { Authority = Ours.Authority }];
        List<WorkerNode> strangers = [];
        foreach (var keys in wrong)
            strangers.Add(await _cluster.AddWorkerAsync(new() { Threads = 1, Keys = keys }));

        // The strangers have been knocking for longer than the member needs for the whole sweep.
        var member = await _cluster.AddWorkerAsync(new() { Threads = 1, Keys = Ours });
        await _cluster.UntilDone("s");

        Assert.All(strangers, stranger => Assert.Equal((false, 0), (stranger.IsReady, stranger.Counters.Cycles)));
        Assert.Equal([node.Address, member.Address], (await node.StatusAsync()).Nodes.Select(status => status.Address));
    }

    [Fact]
    public async Task Worker_takes_no_work_from_a_coordinator_of_another_authority()
    {
        var node = await _cluster.ServeAsync(new() { Threads = 0, Keys = Theirs with { Authority = Ours.Authority } });
        await node.SubmitAsync(Sweeps.Seeds("s", 4));
        var wary = await _cluster.AddWorkerAsync(new() { Threads = 1, Keys = Ours });

        await _cluster.AddWorkerAsync(new() { Threads = 1, Keys = Ours with { Authority = Theirs.Authority } });
        await _cluster.UntilDone("s");

        Assert.Equal((false, 0), (wary.IsReady, wary.Counters.Cycles));
    }

    [Fact]
    public async Task Peer_that_speaks_TLS_but_shows_no_certificate_is_turned_away_for_that()
    {
        var (host, port) = Endpoints.Parse((await _cluster.ServeAsync(new() { Threads = 0, Keys = Ours })).Address);
        using var client = new TcpClient(host, port);
        await using var stream = new SslStream(
            client.GetStream(), false, (_, shown, _, _) => Ours.Certificate.Equals(shown));

        var received = 0;
        await Record.ExceptionAsync(async () =>
        {
            await stream.AuthenticateAsClientAsync("node");
            received = await stream.ReadAsync(new byte[1], TestContext.Current.CancellationToken);
        });

        Assert.Equal(0, received);
        await _cluster.Until(() => _cluster.LogText.Contains("certificate"));
    }

    [Theory]
    [InlineData("node.invalid", null)]
    [InlineData("127.0.0.1", "0.0.0.0")]
    public void Any_address_but_loopback_needs_keys_or_insecure(string host, string? bind)
    {
        var settings = new NodeSettings { Host = host, BindHost = bind };

        Assert.Contains("--insecure", Assert.Throws<BadInputException>(() => Endpoints.Check(settings)).Message);
        Endpoints.Check(settings with { Keys = Ours });
        Endpoints.Check(settings with { Insecure = true });
    }

    [Theory]
    [InlineData("LocalHost:7400", "127.0.0.1", 7400)]
    [InlineData("Node-1.Invalid:1", "node-1.invalid", 1)]
    [InlineData("[0:0::1]:65535", "[::1]", 65535)]
    public void Address_has_one_spelling(string text, string host, int port) =>
        Assert.Equal((host, port), Endpoints.Parse(text));

    [Theory]
    [InlineData("node")]
    [InlineData("node:0")]
    [InlineData("node:70000")]
    [InlineData("a\"}\nb:1")]
    public void Malformed_address_is_bad_input(string text) =>
        Assert.Throws<BadInputException>(() => Endpoints.Parse(text));
}
