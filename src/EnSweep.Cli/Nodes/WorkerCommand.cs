using System.CommandLine;
using System.Net;
using EnSweep.Cli.Commands;
using EnSweep.Cli.Monitoring;
using EnSweep.Cluster;
using EnSweep.Cluster.Hosting;

namespace EnSweep.Cli.Nodes;

internal static class WorkerCommand
{
    public static Command Create()
    {
        var command = new Command("worker", "Compute runs for a coordinator. A worker keeps no files.");
        var join = new Setting<DnsEndPoint>(
            command, "--join", "HOST:PORT", Hosts.Coordinator, "The coordinator's --host and --port");
        var options = new NodeOptions(command, isCoordinator: false);
        command.SetAction(async (parsed, stop) =>
        {
            var coordinator = join.Require(parsed);
            using var plan = await options.PlanAsync(
                parsed, settings => FindHostAsync(settings, coordinator, stop), stop);
            await RunAsync(plan, Hosts.WithPort(coordinator.Host, coordinator.Port), stop);
            return ExitCode.Done;
        });
        return command;
    }

    private static async Task RunAsync(NodePlan plan, string coordinator, CancellationToken stop)
    {
        await using var node = await WorkerNode.StartAsync(plan.Settings, coordinator);
        await using var server = await plan.ServeAsync("worker", node.Address, routes => routes.MapMonitoring(
            () => node.IsReady, () => Task.FromResult(Metrics.OfNode(node.IsReady, node.Counters))));
        using var watch = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var first = await Task.WhenAny(node.Completion, JoinCheck.WatchAsync(node, coordinator, plan, watch.Token));
        await watch.CancelAsync();
        if (first == node.Completion || first.IsFaulted)
            await first;
    }

    /// <summary>A container's name resolves only while it runs, and the coordinator may start later.</summary>
    private static async Task<string> FindHostAsync(
        NodeSettings settings, DnsEndPoint coordinator, CancellationToken stop)
    {
        Endpoints.RequireProtection(settings, coordinator.Host);
        for (var tries = 0; ; tries++)
        {
            if (await Hosts.OwnAddressTowardsAsync(coordinator, stop) is { } address)
                return address;
            if (tries % 60 == 0)
                settings.Logging.CreateLogger(Events.Source).NoRoute(coordinator.Host);
            await Task.Delay(TimeSpan.FromSeconds(1), stop);
        }
    }
}
