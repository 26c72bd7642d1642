using Akka.Actor.Setup;
using Akka.Dispatch;
using Akka.Event;
using Microsoft.Extensions.Logging;

namespace EnSweep.Cluster.Hosting;

/// <summary>
/// Forwards Akka's log. Akka warns at every step of an ordinary failover, which the node logs itself. So Akka's
/// warnings become debug lines, and its errors become warnings, at most one a minute of each kind.
/// </summary>
internal sealed class AkkaLog : ReceiveActor, IRequiresMessageQueue<ILoggerMessageQueueSemantics>
{
    private static readonly TimeSpan Quiet = TimeSpan.FromMinutes(1);

    private readonly Dictionary<Type, DateTime> _lastError = [];

    public AkkaLog()
    {
        var log = Context.System.Settings.Setup.Get<Destination>().Value.Logger;
        Receive<InitializeLogger>(_ => Sender.Tell(new LoggerInitialized()));
        Receive<Error>(
            ShouldLog,
            error => log.AkkaError(FirstLine(error.Message), FirstLine(error.Cause?.GetBaseException().Message)));
        Receive<LogEvent>(entry => log.AkkaDetail(entry.Cause, entry.LogSource, entry.Message));
    }

    private static string FirstLine(object? text) => text?.ToString()?.Split('\n')[0].Trim() ?? "";

    private bool ShouldLog(Error error)
    {
        var isHangUp = error.Cause?.GetType().Name == "EndpointDisassociatedException";
        if (isHangUp || error.Timestamp - _lastError.GetValueOrDefault(error.LogClass) < Quiet)
            return false;
        _lastError[error.LogClass] = error.Timestamp;
        return true;
    }

    /// <summary>Akka makes its logger from a type name, so this is how the logger learns where to write.</summary>
    public sealed class Destination(ILogger logger) : Setup
    {
        public ILogger Logger => logger;
    }
}

/// <summary>Replaces the logger with which Akka prints to standard output while it starts and stops.</summary>
internal sealed class SilentLog : MinimalLogger
{
    protected override void Log(object message)
    {
    }
}
