using EnSweep.Cli.Api;
using EnSweep.Cluster;
using EnSweep.Experiments;

namespace EnSweep.Cli.Monitoring;

/// <summary>What <c>/metrics</c> shows, in Prometheus's text format. docs/cluster.md lists the names.</summary>
internal static class Metrics
{
    /// <summary>What every node says of itself.</summary>
    public static string OfNode(bool isReady, ComputeCounters counters) => string.Concat(
        Family("info", "The release.", [(Label("version", EngineInfo.Version), 1)]),
        Single("ready", "Whether this node is part of its cluster.", isReady ? 1 : 0),
        Single("slots", "Compute threads of this node.", counters.Slots),
        Single("busy_slots", "Compute threads of this node that have a run.", counters.BusySlots),
        Single("cycles_total", "Assimilation cycles computed by this node.", counters.Cycles),
        Single("attempts_total", "Attempts that ended on this node.", counters.Attempts),
        Single("undelivered_results", "Results that the coordinator has yet to store.", counters.Undelivered));

    /// <summary>What the coordinator adds.</summary>
    public static string OfCluster(ClusterStatus status)
    {
        var cluster = Replies.Of(status);
        var sweeps = status.Sweeps.Select(Replies.Of).ToList();

        string ByNode(string name, string help, Func<NodeReply, double> value) =>
            Family(name, help, cluster.Nodes
                .DistinctBy(node => node.Address)
                .Select(node => (Label("node", node.Address), (double?)value(node))));

        string BySweep(string name, string help, Func<SweepReply, double?> value) =>
            Family(name, help, sweeps.Select(sweep => (Label("sweep", sweep.Name), value(sweep))));

        return string.Concat(
            Single("waiting_runs", "Runs of all sweeps that wait for a slot.", cluster.WaitingRuns),
            Single("running_runs", "Runs of all sweeps that are being computed.", cluster.RunningRuns),
            ByNode("node_up", "Whether the node is up and reachable.", node => node.State == "up" ? 1 : 0),
            ByNode("node_slots", "Compute threads.", node => node.Slots),
            ByNode("node_busy_slots", "Compute threads that have a run.", node => node.BusySlots),
            ByNode("node_cycles_per_second", "Pace over the last few seconds.", node => node.CyclesPerSecond),
            BySweep("sweep_runs", "All runs.", sweep => sweep.Runs.Total),
            BySweep("sweep_done_runs", "Runs that have ended.", sweep => sweep.Runs.Done),
            BySweep("sweep_failed_runs", "Runs that could not be computed.", sweep => sweep.Runs.Failed),
            BySweep("sweep_diverged_attempts", "Attempts that diverged.", sweep => sweep.DivergedAttempts),
            BySweep("sweep_progress_ratio", "Share of the work done.", sweep => sweep.Progress),
            BySweep("sweep_remaining_seconds", "Estimated time left.", sweep => sweep.SecondsLeft));
    }

    private static string Single(string name, string help, double value) => Family(name, help, [("", value)]);

    private static string Family(string name, string help, IEnumerable<(string Labels, double? Value)> samples) =>
        $"# HELP ensweep_{name} {help}\n"
        + $"# TYPE ensweep_{name} {(name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge")}\n"
        + string.Concat(samples
            .Where(sample => sample.Value is not null)
            .Select(sample => FormattableString.Invariant($"ensweep_{name}{sample.Labels} {sample.Value}\n")));

    private static string Label(string name, string value) =>
        $"{{{name}=\"{value.Replace("\\", @"\\").Replace("\"", "\\\"").Replace("\n", @"\n")}\"}}";
}
