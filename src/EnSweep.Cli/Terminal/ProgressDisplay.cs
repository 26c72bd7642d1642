using System.Diagnostics;
using Spectre.Console;

namespace EnSweep.Cli.Terminal;

/// <summary>One look at a sweep under way.</summary>
/// <param name="Fraction">Of the work, from 0 to 1.</param>
/// <param name="RunsDone">Runs with nothing left to compute.</param>
/// <param name="Runs">All runs of the sweep.</param>
/// <param name="SecondsLeft">Null until there is a rate to go by.</param>
/// <param name="Notice">What holds the sweep up, if anything.</param>
internal sealed record ProgressReading(
    double Fraction, int RunsDone, int Runs, double? SecondsLeft, string? Notice = null);

/// <summary>Progress on stderr: a live bar in a terminal, and now and then a plain line in a log.</summary>
internal static class ProgressDisplay
{
    private static readonly TimeSpan ShortestLogGap = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan LongestLogGap = TimeSpan.FromMinutes(5);

    /// <summary>Shows the readings until they end.</summary>
    public static Task ShowAsync(string name, IAsyncEnumerable<ProgressReading> readings)
    {
        if (Messages.AreJson)
            return RelayAsync(name, readings);
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
        return !Console.IsErrorRedirected && console.Profile.Capabilities is { Ansi: true, Interactive: true }
            ? ShowBarAsync(console, name, readings)
            : LogAsync(name, readings);
    }

    private static async Task RelayAsync(string name, IAsyncEnumerable<ProgressReading> readings)
    {
        await foreach (var reading in readings)
            Messages.Progress(name, reading.Fraction, Describe(name, reading));
    }

    private static Task ShowBarAsync(
        IAnsiConsole console, string name, IAsyncEnumerable<ProgressReading> readings) => console
        .Progress()
        .Columns(new ProgressBarColumn { Width = 24 }, new TaskDescriptionColumn { Alignment = Justify.Left })
        .StartAsync(async context =>
        {
            var bar = context.AddTask(Markup.Escape(name), maxValue: 1);
            await foreach (var reading in readings)
            {
                bar.Value = reading.Fraction;
                bar.Description = Markup.Escape(Describe(name, reading));
            }
        });

    private static async Task LogAsync(string name, IAsyncEnumerable<ProgressReading> readings)
    {
        var clock = Stopwatch.StartNew();
        var due = TimeSpan.Zero;
        ProgressReading? shown = null, latest = null;
        await foreach (var reading in readings)
        {
            latest = reading;
            if (clock.Elapsed < due && reading.Notice == shown?.Notice)
                continue;
            Console.Error.WriteLine(Describe(name, shown = reading));
            // The gap grows, so that a sweep of days leaves a short log.
            var gap = Math.Clamp(clock.Elapsed.Ticks / 5, ShortestLogGap.Ticks, LongestLogGap.Ticks);
            due = clock.Elapsed + TimeSpan.FromTicks(gap);
        }

        if (latest is not null && shown is not null && Describe(name, latest) != Describe(name, shown))
            Console.Error.WriteLine(Describe(name, latest));
    }

    private static string Describe(string name, ProgressReading reading)
    {
        var outlook = reading.Notice is { } notice ? $", {notice}"
            : reading.SecondsLeft is { } left && reading.RunsDone < reading.Runs ? $", {Durations.Describe(left)} left"
            : "";
        var percent = Math.Floor(100 * reading.Fraction);
        return $"{name}: {percent}%, {reading.RunsDone:N0} of {reading.Runs:N0} runs{outlook}";
    }
}
