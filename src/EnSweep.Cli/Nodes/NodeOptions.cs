using System.CommandLine;
using System.Net;
using EnSweep.Cli.Commands;
using EnSweep.Cli.Monitoring;
using EnSweep.Cli.Security;
using EnSweep.Cluster;
using EnSweep.Experiments.Input;
using EnSweep.Experiments.Parameters;
using Microsoft.Extensions.Logging;

namespace EnSweep.Cli.Nodes;

/// <summary>The flags that <c>serve</c> and <c>worker</c> share.</summary>
internal sealed class NodeOptions(Command command, bool isCoordinator)
{
    private const int MostThreads = 4096;
    private const int None = -1;

    private readonly Setting<string> _host = new(command, "--host", "H", Hosts.Name, isCoordinator
        ? $"The name or address by which workers join (default: {Hosts.Loopback})"
        : "The name or address of this machine (default: the one that leads to the coordinator)");

    private readonly Setting<int> _port = new(command, "--port", "P", Hosts.Port,
        $"The port for other nodes (default: {(isCoordinator ? Hosts.ClusterPort : "a free one")})");

    private readonly Setting<int> _httpPort = new(command, "--http-port", "P", Hosts.Port, isCoordinator
        ? $"The port of the API and the dashboard (default: {Hosts.HttpPort})"
        : "The port of /healthz, /readyz and /metrics (default: none)");

    private readonly Setting<IPAddress> _bind = new(command, "--bind", "ADDRESS", Hosts.Address,
        "The address to listen on (default: --host, or 0.0.0.0 if that is a name)");

    private readonly Setting<int> _threads = new(command, "--threads", "N", Domain.Whole(isCoordinator ? 0 : 1, MostThreads),
        $"Compute threads{(isCoordinator ? "; 0 computes nothing" : "")} (default: the cores, or the CPU limit)");

    private readonly Setting<KeyFolder> _keys = KeyFolder.AddFlagTo(command);

    private readonly Setting<bool> _insecure = new(command, "--insecure", "", Domain.Boolean,
        "Allow a network address without keys: whoever reaches it controls the cluster");

    private readonly ModelOptions _models = new(command);

    private readonly Setting<string> _logFormat =
        new(command, "--log-format", "text|json", Domain.OneOf(["text", "json"]), "The form of the log's lines");

    private readonly Setting<string> _logLevel = new(command, "--log-level", "debug|info|warning",
        Domain.OneOf(["debug", "info", "warning"]), "The least that is logged (default: info)");

    public ILoggerFactory Logging(ParseResult parsed) => new LineLog(
        Console.Error,
        asJson: _logFormat.Read(parsed, "text") == "json",
        _logLevel.Read(parsed, "info") switch
        {
            "debug" => LogLevel.Debug,
            "warning" => LogLevel.Warning,
            _ => LogLevel.Information,
        });

    public string? Host(ParseResult parsed) => _host.Find(parsed);

    /// <summary>The one rule of security: beyond loopback a node has keys, unless its user has waived them.</summary>
    public void RequireProtection(ParseResult parsed, string host)
    {
        if (!Hosts.IsLoopback(host) && _keys.Find(parsed) is null && !_insecure.Read(parsed, false))
        {
            throw new BadInputException(
                $"{host} is open to the network, so nodes need keys. Make them with 'ensweep cluster keys DIR' and "
                + "give every node --keys DIR; or, where you trust everyone on the network, --insecure.");
        }
    }

    public NodePlan Plan(ParseResult parsed, string host, ILoggerFactory logging, CancellationToken stop)
    {
        var bind = _bind.Read(parsed, Hosts.ListeningAddressOf(host));
        RequireProtection(parsed, host);
        RequireProtection(parsed, bind.ToString());

        var keys = _keys.Find(parsed);
        var settings = new NodeSettings
        {
            Host = host,
            BindHost = bind.ToString(),
            Port = _port.Read(parsed, isCoordinator ? Hosts.ClusterPort : 0),
            Threads = _threads.Read(parsed, Environment.ProcessorCount),   // which follows a container's CPU limit
            Keys = keys is null ? null : new NodeKeys(keys.ReadCertificate(), keys.ReadAuthority()),
            Insecure = _insecure.Read(parsed, false),
            Models = _models.Load(parsed, stop),
            Logging = logging,
        };
        var httpPort = _httpPort.Read(parsed, isCoordinator ? Hosts.HttpPort : None);
        return new NodePlan(settings, httpPort == None ? null : new IPEndPoint(bind, httpPort), keys);
    }
}
