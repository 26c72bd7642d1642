using Microsoft.Extensions.Logging;

namespace EnSweep.Server.Monitoring;

/// <summary>What the commands around a node log. The node logs its own events.</summary>
public static partial class Events
{
    public const string Source = "EnSweep";

    [LoggerMessage(LogLevel.Information,
        "The {Role} listens on {Address}. Compute threads: {Threads}. Memory for runs: {Memory}.")]
    public static partial void Listening(this ILogger log, string role, string address, int threads, string memory);

    [LoggerMessage(LogLevel.Information, "Serving {Url}")]
    public static partial void Serving(this ILogger log, string url);

    [LoggerMessage(LogLevel.Warning, "Running without keys: whoever reaches this node controls the cluster.")]
    public static partial void Unprotected(this ILogger log);

    [LoggerMessage(LogLevel.Warning, "This machine knows no way to {Host} yet. Waiting; check --join if this lasts.")]
    public static partial void NoRoute(this ILogger log, string host);

    [LoggerMessage(LogLevel.Information, "Idle for {Seconds} s. Exiting.")]
    public static partial void Idle(this ILogger log, double seconds);

    [LoggerMessage(LogLevel.Error, "{Method} {Path} failed.")]
    public static partial void RequestFailed(this ILogger log, string method, string? path, Exception exception);
}
