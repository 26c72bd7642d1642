using System.Globalization;
using System.Text.Json;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Logging.Console;

namespace EnSweep.Server.Monitoring;

/// <summary>
/// Writes one line for each event. The console logger's own formats would rename the documented fields.
/// </summary>
public sealed class LogLines(bool asJson) : ConsoleFormatter(nameof(LogLines))
{
    private static readonly JsonSerializerOptions OneLine = new(Contract.Json) { WriteIndented = false };

    /// <summary>Logs to stderr from a thread of its own, so that a slow reader holds up no node.</summary>
    /// <returns>Disposing of it writes the last lines.</returns>
    public static ILoggerFactory ToConsole(bool asJson, LogLevel least) => LoggerFactory.Create(logging => logging
        .SetMinimumLevel(least)
        .AddConsole(console =>
        {
            console.FormatterName = nameof(LogLines);
            console.LogToStandardErrorThreshold = LogLevel.Trace;
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        })
        .Services.AddSingleton<ConsoleFormatter>(new LogLines(asJson)));

    public override void Write<TState>(
        in LogEntry<TState> logEntry, IExternalScopeProvider? scopeProvider, TextWriter textWriter)
    {
        var time = DateTime.UtcNow.ToString("yyyy-MM-ddTHH:mm:ss.fffZ", CultureInfo.InvariantCulture);
        var level = logEntry.LogLevel switch
        {
            <= LogLevel.Debug => "debug",
            LogLevel.Information => "info",
            LogLevel.Warning => "warning",
            _ => "error",
        };
        var source = logEntry.Category;
        var cause = logEntry.Exception;
        var message = logEntry.Formatter(logEntry.State, cause);
        textWriter.WriteLine(asJson
            ? JsonSerializer.Serialize(new { time, level, source, message, exception = cause?.ToString() }, OneLine)
            : string.Concat($"{time} {level} {message} {cause?.Message}".TrimEnd().Select(Printable)));
    }

    private static char Printable(char c) => char.IsControl(c) ? ' ' : c;
}
