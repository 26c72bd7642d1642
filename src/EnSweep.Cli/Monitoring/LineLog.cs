using System.Globalization;
using System.Text.Json;
using EnSweep.Cli.Api;
using Microsoft.Extensions.Logging;

namespace EnSweep.Cli.Monitoring;

/// <summary>A node's log: one line for each event, whatever the event holds, as text or as JSON.</summary>
internal sealed class LineLog(TextWriter output, bool asJson, LogLevel least) : ILoggerFactory
{
    private static readonly JsonSerializerOptions OneLine = new(Contract.Json) { WriteIndented = false };

    public ILogger CreateLogger(string categoryName) => new Source(this, categoryName);

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    public void Dispose() => output.Flush();

    private bool Shows(LogLevel level) => level >= least;

    private void Write(string source, LogLevel severity, string message, Exception? exception)
    {
        var time = DateTime.UtcNow.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture);
        var level = severity switch
        {
            <= LogLevel.Debug => "debug",
            LogLevel.Information => "info",
            LogLevel.Warning => "warning",
            _ => "error",
        };
        var line = asJson
            ? JsonSerializer.Serialize(new { time, level, source, message, exception = exception?.ToString() }, OneLine)
            : string.Concat($"{time} {level} {message} {exception?.Message}".TrimEnd().Select(Printable));
        try
        {
            output.WriteLine(line);
        }
        catch (IOException)
        {
            // A log on a full disk must not stop the node.
        }
    }

    private static char Printable(char c) => char.IsControl(c) ? ' ' : c;

    private sealed class Source(LineLog log, string name) : ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => log.Shows(logLevel);

        public void Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter)
        {
            if (IsEnabled(logLevel))
                log.Write(name, logLevel, formatter(state, exception), exception);
        }
    }
}
