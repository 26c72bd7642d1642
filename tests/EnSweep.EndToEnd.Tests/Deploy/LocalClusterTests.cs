using System.Net;
using System.Net.Sockets;
using EnSweep.EndToEnd.Tests.Service;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Deploy;

[Trait("Tier", "Slow")]
public sealed class LocalClusterTests
{
    [Fact]
    public async Task The_script_starts_n_workers_and_leaves_no_process_behind()
    {
        Machine.RequireSignals();
        using var scratch = new Scratch();
        var command = scratch.Write("en sweep", $"""
            #!/bin/sh
            echo $$ >> '{scratch["pids"]}'
            exec '{string.Join("' '", EnSweepProcess.CommandLine)}' "$@"
            """);
        Tool.Run("chmod", "+x", command);
        using var cluster = await Node.WatchAsync(EnSweepProcess.StartProgram(
            [Machine.Require("bash"), $"{Machine.Repository}/deploy/local-cluster.sh", "2", scratch["my results"]],
            environment: new Dictionary<string, string?>
            {
                ["ENSWEEP"] = command,
                ["ENSWEEP_PORT"] = $"{FreePort()}",
                ["ENSWEEP_HTTP_PORT"] = "0",
            }));
        await cluster.SubmitAsync(Sweeps.Endless("long"));
        await cluster.UntilAsync("cluster", reply => (int)reply["running_runs"]! == 2);

        cluster.Process.Signal("TERM");

        (await cluster.Process.ExitAsync()).Succeeded();
        var nodes = File.ReadAllLines(scratch["pids"]);
        Assert.Equal(3, nodes.Length);
        Assert.All(nodes, id => Assert.Throws<InvalidOperationException>(() => Tool.Run("sh", "-c", $"kill -0 {id}")));
        Assert.True(Directory.Exists(scratch["my results/long"]));
    }

    private static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }
}
