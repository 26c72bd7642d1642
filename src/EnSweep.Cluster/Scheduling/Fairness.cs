namespace EnSweep.Cluster.Scheduling;

/// <summary>Gives sweeps equal numbers of slots, and lets them take turns where there are too few.</summary>
internal static class Fairness
{
    private const double Decay = 0.9;

    /// <summary>
    /// Slot-seconds by which a sweep must be ahead before it loses its last slot to one that has none.
    /// </summary>
    private const double Turn = 2;

    /// <summary>
    /// Of the sweeps with a run for the node, the one with the fewest slots, then the one served least. None while
    /// the node is making room for a sweep that has no slot: small runs would take each gap before a large one fits.
    /// </summary>
    public static SweepJob? Neediest(List<SweepJob> jobs, NodeState node)
    {
        var next = jobs.Where(job => job.Waiting.FirstFor(node) is not null).MinBy(job => (job.Held, job.Usage));
        return jobs.Exists(job => job.Usage < next?.Usage && Starves(job, node)) ? null : next;
    }

    /// <summary>
    /// Recalls runs of sweeps that have more than their share. A run may last days: waiting for it won't do.
    /// </summary>
    public static void Tick(IReadOnlyList<SweepJob> jobs, IReadOnlyList<NodeState> nodes)
    {
        foreach (var job in jobs)
            job.Usage = (job.Usage * Decay) + job.Held;

        // For each sweep with runs waiting, the slots being freed for it.
        var promised = jobs.Where(job => job.IsActive && job.Waiting.Count > 0).ToDictionary(job => job, _ => 0);
        var open = nodes.Where(node => node.TakesWork).ToList();
        foreach (var lease in open.SelectMany(node => node.Ahead).Where(lease => RivalsOf(lease).Any()))
            lease.Recall();

        var running = open.SelectMany(node => node.Running);
        foreach (var lease in running.Where(lease => lease is { IsRecalled: false, Age: > 1, Ticket.IsReplay: false }))
        {
            if (RivalsOf(lease).MinBy(job => (job.Held + promised[job], job.Usage)) is not { } rival)
                continue;

            var (owner, slots) = (lease.Job!, rival.Held + promised[rival]);
            if (slots + 1 < owner.Held || (slots == 0 && rival.Usage + Turn < owner.Usage))
            {
                lease.Recall();
                promised[rival]++;
            }
        }

        IEnumerable<SweepJob> RivalsOf(Lease lease) => promised.Keys.Where(job =>
            job != lease.Job
            && promised[job] < job.Waiting.Count
            && (Starves(job, lease.Node) || job.Waiting.FirstFor(lease.Node, freed: lease.Bytes) is not null));
    }

    private static bool Starves(SweepJob job, NodeState node) => job.Held == 0 && job.Waiting.Suits(node);
}
