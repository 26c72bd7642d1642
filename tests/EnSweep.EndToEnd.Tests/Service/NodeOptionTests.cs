using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Service;

public sealed partial class NodeOptionTests : IDisposable
{
    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData("serve")]
    [InlineData("worker")]
    public async Task Every_flag_of_a_node_has_a_variable(string command)
    {
        var help = (await InProcess.RunAsync(command, "--help")).Succeeded();

        var flags = FlagInHelp().Matches(help).Select(match => match.Groups[1].Value).ToList();
        Assert.Contains("http-port", flags);
        Assert.All(flags, flag => Assert.Contains($"ENSWEEP_{flag.Replace('-', '_').ToUpperInvariant()}", help));
    }

    [Fact]
    public async Task A_node_set_up_by_variables_stays_on_loopback_logs_json_and_stops_cleanly()
    {
        using var server = await Node.WatchAsync(EnSweepProcess.StartProgram(
            [.. EnSweepProcess.CommandLine, "serve", "--port", "0"],
            environment: new Dictionary<string, string?>
            {
                ["ENSWEEP_DATA"] = _scratch["data"],
                ["ENSWEEP_PORT"] = "overridden by the flag",
                ["ENSWEEP_HTTP_PORT"] = "0",
                ["ENSWEEP_LOG_FORMAT"] = "json",
                ["DOTNET_PROCESSOR_COUNT"] = "3",   // the runtime takes a CPU limit for this number
                ["ASPNETCORE_URLS"] = "not to be read",
            }));
        await server.UntilAsync("cluster", reply => reply["nodes"]!.AsArray().Sum(node => (int)node!["slots"]!) == 3);

        int[] ports = [IPEndPoint.Parse(server.Address).Port, new Uri(server.Url).Port];
        var listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
        Assert.All(ports, port =>
            Assert.True(IPAddress.IsLoopback(Assert.Single(listeners, each => each.Port == port).Address)));

        server.Process.Signal("TERM");
        var outcome = await server.Process.ExitAsync();
        Assert.Empty(outcome.Succeeded());
        Assert.All(outcome.Errors.TrimEnd().Split('\n'), line =>
            Assert.Equal("info", (string?)JsonNode.Parse(line)!["level"]));
    }

    [Fact]
    public async Task An_http_port_in_use_is_named()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        var port = ((IPEndPoint)taken.LocalEndpoint).Port;

        var outcome = await EnSweepProcess.RunAsync(
            "serve", "--data", _scratch["data"], "--port", "0", "--http-port", $"{port}");

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains($"Cannot serve HTTP on 127.0.0.1:{port}", outcome.Errors);
    }

    public void Dispose() => _scratch.Dispose();

    [GeneratedRegex(@"(?m)^  --([a-z-]+)")]
    private static partial Regex FlagInHelp();
}
