using System.Diagnostics;

namespace EnSweep.Cli.Nodes;

/// <summary>Notices that a worker computes nothing, because it has no runs or no coordinator.</summary>
internal static class IdleWatch
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    /// <summary>Completes once the worker has been idle for that many seconds in a row.</summary>
    public static async Task WaitAsync(WorkerNode node, double seconds, CancellationToken stop)
    {
        var before = node.Counters;
        for (var idle = Stopwatch.StartNew(); idle.Elapsed.TotalSeconds < seconds;)
        {
            await Task.Delay(Interval, stop);

            // The totals show a run that began and ended between two polls.
            var now = node.Counters;
            if (now.BusySlots > 0 || (now.Cycles, now.Attempts) != (before.Cycles, before.Attempts))
                idle.Restart();
            before = now;
        }
    }
}
