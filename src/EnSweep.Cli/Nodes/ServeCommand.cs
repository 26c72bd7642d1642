using EnSweep.Cli.Commands;
using EnSweep.Server;
using EnSweep.Server.Dashboard;
using EnSweep.Server.Monitoring;
using Microsoft.AspNetCore.Routing;

namespace EnSweep.Cli.Nodes;

internal static class ServeCommand
{
    public static Command Create()
    {
        var command = new Command("serve", "Run a cluster's coordinator, with the HTTP API and the dashboard.");
        var data = new Setting<string>(command, "--data", "DIR", Domain.Text, "Each sweep's results go to DIR/<name>");
        var options = new NodeOptions(command, isCoordinator: true);
        command.SetAction(async (parsed, stop) =>
        {
            var folder = data.Require(parsed);
            using var plan = await options.ReadAsync(parsed, _ => Task.FromResult(Hosts.Loopback), stop);
            await using var node = await CoordinatorNode.StartAsync(plan.Settings, folder);
            await using var server = await plan.ServeAsync("coordinator", node.Address, to => AddRoutes(to, node));

            // A signal is a server's normal end, so the exit code is 0.
            await Task.WhenAny(Task.Delay(Timeout.Infinite, stop));
            return ExitCode.Done;
        });
        return command;
    }

    private static void AddRoutes(IEndpointRouteBuilder routes, CoordinatorNode node)
    {
        new SweepRoutes(node).AddTo(routes);
        new ClusterRoutes(node).AddTo(routes);
        new DashboardData(node).AddTo(routes);
        routes.MapDashboard();
        routes.MapMonitoring(
            () => node.IsReady,
            async () => Metrics.OfNode(node.IsReady, node.Counters).With(await node.StatusAsync()));
    }
}
