using EnSweep.Cli.Commands;
using EnSweep.Cli.Nodes;
using EnSweep.Server;
using EnSweep.Server.Security;

namespace EnSweep.Cli.Client;

/// <summary>The flags by which a command finds the coordinator.</summary>
internal sealed class ClientOptions(Command command)
{
    private static readonly Domain<string> Server = new(
        $"a URL such as http://{Hosts.Loopback}:{Hosts.HttpPort}", text => UrlOf(text, "http") is null ? null : text);

    private readonly Setting<string> _server = new(
        command,
        "--server",
        "URL",
        Server,
        $"The coordinator (default: {Hosts.Loopback}:{Hosts.HttpPort}, by HTTPS if there are keys)");

    private readonly Setting<KeyFolder> _keys = KeysCommand.AddFlagTo(command);

    /// <summary>Gives the command an action that talks to the coordinator.</summary>
    public static Command Bind(Command command, Func<ApiClient, ParseResult, Task<int>> action)
    {
        var options = new ClientOptions(command);
        command.SetAction(async (parsed, stop) =>
        {
            var keys = options._keys.Find(parsed);
            var url = UrlOf(options._server.Read(parsed, Hosts.Loopback), keys is null ? "http" : "https")!;
            using var connection = new Connection(url, keys, stop);
            return await action(new ApiClient(connection), parsed);
        });
        return command;
    }

    /// <summary>Parses a full URL, HOST or HOST:PORT. It may have a path, for a server behind a proxy.</summary>
    private static Uri? UrlOf(string text, string scheme)
    {
        var isFull = text.Contains("://", StringComparison.Ordinal);
        if (!Uri.TryCreate($"{(isFull ? "" : "tcp://")}{text.TrimEnd('/')}/", UriKind.Absolute, out var url))
            return null;
        if (!isFull)
            url = new UriBuilder(url) { Scheme = scheme, Port = url.Port < 0 ? Hosts.HttpPort : url.Port }.Uri;
        return url is { Scheme: "http" or "https", Host.Length: > 0, UserInfo: "", Query: "", Fragment: "" }
            ? url
            : null;
    }
}
