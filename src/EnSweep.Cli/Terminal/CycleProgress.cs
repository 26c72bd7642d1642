using System.Diagnostics;

namespace EnSweep.Cli.Terminal;

/// <summary>Prints on stderr how many cycles are done, at growing intervals so that the log stays short.</summary>
internal sealed class CycleProgress(long total, TimeSpan interval)
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _quietUntil;

    public void Report(long done)
    {
        if (_clock.Elapsed < _quietUntil + interval || done == 0)
            return;
        var left = Durations.Describe(_clock.Elapsed.TotalSeconds * (total - done) / done);
        Console.Error.WriteLine($"{done:N0} of {total:N0} cycles, {left} left");
        _quietUntil = _clock.Elapsed * 1.2;
    }
}
