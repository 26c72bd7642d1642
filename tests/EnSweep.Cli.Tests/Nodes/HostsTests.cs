using System.Net;
using EnSweep.Server;

namespace EnSweep.Cli.Tests.Nodes;

public sealed class HostsTests
{
    [Theory]
    [InlineData("Head.Example:9000", "head.example:9000")]
    [InlineData("head", "head:7400")]
    [InlineData("LOCALHOST:80", "127.0.0.1:80")]
    [InlineData("[0:0::1]:9000", "[::1]:9000")]
    [InlineData("head:0", null)]
    [InlineData("head:port", null)]
    [InlineData("head:70000", null)]
    [InlineData("0.0.0.0:7400", null)]
    [InlineData("http://head:7480", null)]
    [InlineData("me@head", null)]
    [InlineData("", null)]
    public void A_coordinators_address_has_one_spelling(string typed, string? expected) => Assert.Equal(
        expected,
        Hosts.Coordinator.TryParse(typed) is DnsEndPoint found ? Hosts.WithPort(found.Host, found.Port) : null);

    [Theory]
    [InlineData("localhost", true)]
    [InlineData("127.0.0.2", true)]
    [InlineData("[::1]", true)]
    [InlineData("0.0.0.0", false)]
    [InlineData("localhost.example", false)]
    [InlineData("127.0.0.1.example", false)]
    public void Only_what_cannot_lead_elsewhere_is_loopback(string host, bool expected) =>
        Assert.Equal(expected, Hosts.IsLoopback(host));
}
