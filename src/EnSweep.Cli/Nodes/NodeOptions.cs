using System.Net;
using EnSweep.Cli.Commands;
using EnSweep.Cluster.Hosting;
using EnSweep.Server;
using EnSweep.Server.Monitoring;
using EnSweep.Server.Security;
using Microsoft.Extensions.Logging;

namespace EnSweep.Cli.Nodes;

/// <summary>The flags that <c>serve</c> and <c>worker</c> share.</summary>
internal sealed class NodeOptions(Command command, bool isCoordinator)
{
    private const int NoPort = -1;

    private readonly Setting<string> _host = new(command, "--host", "H", Hosts.Name, isCoordinator
        ? $"The name or address by which workers join (default: {Hosts.Loopback})"
        : "The name or address of this machine (default: the one that leads to the coordinator)");

    private readonly Setting<int> _port = new(command, "--port", "P", Hosts.Port,
        $"The port for other nodes (default: {(isCoordinator ? Hosts.ClusterPort : "a free one")})");

    private readonly Setting<int> _httpPort = new(command, "--http-port", "P", Hosts.Port, isCoordinator
        ? $"The port of the API and the dashboard (default: {Hosts.HttpPort})"
        : "The port of /healthz, /readyz and /metrics (default: none)");

    private readonly Setting<IPAddress> _bind = new(command, "--bind", "ADDRESS", Hosts.Address,
        "The address to listen on (default: --host, or all addresses if that is a name)");

    private readonly Setting<int> _threads = new(command, "--threads", "N",
        Domain.Whole(isCoordinator ? 0 : 1, ThreadsOption.Max),
        $"Compute threads{(isCoordinator ? "; 0 computes nothing" : "")} (default: the cores, or its share of them)");

    private readonly MemoryOption _memory = new(command);

    private readonly Setting<KeyFolder> _keys = KeysCommand.AddFlagTo(command);

    private readonly Setting<bool> _insecure = new(command, "--insecure", "", Domain.Boolean,
        "Allow a network address without keys: whoever reaches it controls the cluster");

    private readonly ProgramOptions _programs = new(command);

    private readonly Setting<string> _logFormat =
        new(command, "--log-format", "text|json", Domain.OneOf(["text", "json"]), "The form of the log's lines");

    private readonly Setting<string> _logLevel = new(command, "--log-level", "debug|info|warning",
        Domain.OneOf(["debug", "info", "warning"]), "The least that is logged (default: info)");

    /// <param name="parsed">The command line.</param>
    /// <param name="findHost">Finds the host if <c>--host</c> is missing. It is called last, as it may wait.</param>
    /// <param name="stop">Cancels the start of the users' programs.</param>
    public async Task<NodeConfiguration> ReadAsync(
        ParseResult parsed, Func<NodeSettings, Task<string>> findHost, CancellationToken stop)
    {
        var host = _host.Find(parsed);
        var bind = _bind.Find(parsed);
        var keys = _keys.Find(parsed);
        var httpPort = _httpPort.Read(parsed, isCoordinator ? Hosts.HttpPort : NoPort);
        var settings = new NodeSettings
        {
            Port = _port.Read(parsed, isCoordinator ? Hosts.ClusterPort : 0),
            Threads = _threads.Read(parsed, Allocation.Threads),
            Memory = _memory.Read(parsed),
            Keys = keys is null ? null : new NodeKeys(keys.ReadCertificate(), keys.ReadAuthority()),
            Insecure = _insecure.Read(parsed, false),
            Logging = Logging(parsed),
            Programs = _programs.Load(parsed, stop),
        };
        var token = httpPort == NoPort ? null : keys?.ReadToken();

        host ??= await findHost(settings);
        bind ??= Hosts.ListeningAddressOf(host);
        Endpoints.RequireProtection(settings, host);
        return new NodeConfiguration(
            settings with { Host = host, BindHost = bind.ToString() },
            httpPort == NoPort ? null : new HttpSettings(new(bind, httpPort), settings.Keys?.Certificate, token));
    }

    private ILoggerFactory Logging(ParseResult parsed) => LogLines.ToConsole(
        asJson: _logFormat.Read(parsed, "text") == "json",
        _logLevel.Read(parsed, "info") switch
        {
            "debug" => LogLevel.Debug,
            "warning" => LogLevel.Warning,
            _ => LogLevel.Information,
        });
}
