using EnSweep.Cluster;
using EnSweep.Input;
using EnSweep.Server;
using EnSweep.Server.Api;
using EnSweep.Server.Monitoring;
using Microsoft.AspNetCore.Routing;

namespace EnSweep.Cli.Nodes;

/// <summary>What the flags ask of a node: its part in the cluster, and its web server if it has one.</summary>
internal sealed record NodePlan(NodeSettings Settings, HttpSettings? Http) : IDisposable
{
    /// <summary>Starts the web server of a node that is listening, and tells the user where both are.</summary>
    public async Task<HttpServer?> ServeAsync(string role, string address, Action<IEndpointRouteBuilder> addRoutes)
    {
        var log = Settings.Logging.CreateLogger(Events.Source);
        var server = Http is null ? null : await HttpServer.StartAsync(Http, log, addRoutes);
        log.Listening(role, address, Settings.Threads, ByteSize.Describe(Settings.Memory));
        if (server is not null)
        {
            var url = $"{(Settings.Keys is null ? "http" : "https")}://{Hosts.WithPort(Settings.Host, server.Port)}";
            log.Serving(url);
        }

        if (Settings.Keys is null && !Hosts.IsLoopback(Settings.BindHost!))
            log.Unprotected();
        return server;
    }

    /// <summary>Writes the last lines of the log.</summary>
    public void Dispose() => Settings.Logging.Dispose();
}
