using EnSweep.Cli.Terminal;
using EnSweep.Cluster;
using EnSweep.Cluster.Scheduling;
using EnSweep.Experiments;
using EnSweep.Experiments.Sweeps;
using EnSweep.Input;

namespace EnSweep.Cli.Commands;

/// <summary>What <c>run</c> does about runs that are too large for all threads to have one.</summary>
internal static class MemoryFit
{
    /// <summary>
    /// Warns that threads will be held back. No larger node can come, and the estimates err on the high side, so a run
    /// that seems too large altogether is tried, alone.
    /// </summary>
    public static NodeSettings Adjust(NodeSettings settings, Sweep sweep)
    {
        if (settings.Memory >= settings.Threads * Limits.BytesPerRun)
            return settings;

        var largest = sweep.Runs().Max(run => Need.Of(run).Bytes);
        var atOnce = settings.Memory / largest;
        if (atOnce < settings.Threads)
        {
            Warnings.Print(
                $"the largest runs need up to {ByteSize.Describe(largest)} each, and there is "
                + $"{ByteSize.Describe(settings.Memory)} for runs (--memory). "
                + (atOnce == 0 ? "Each is tried alone, and may fail." : $"They are computed {atOnce} at a time."));
        }

        return settings with { Memory = Math.Max(settings.Memory, largest) };
    }
}
