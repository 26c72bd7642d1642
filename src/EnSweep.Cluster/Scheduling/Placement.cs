using EnSweep.Cluster.Wire;
using EnSweep.Experiments.Runs;

namespace EnSweep.Cluster.Scheduling;

/// <summary>Decides which run goes to which node, so that no slot idles while a run that fits waits.</summary>
internal sealed class Placement(long nextTicket)
{
    public void Fill(IReadOnlyList<SweepJob> allJobs, IReadOnlyList<NodeState> allNodes)
    {
        var jobs = allJobs.Where(job => job.IsActive).ToList();
        var nodes = LiveliestFirst(allNodes.Where(node => node.TakesWork && node.Leases.Count < 2 * node.Slots));
        foreach (var job in jobs)
        {
            foreach (var suspect in job.WaitingSuspects.ToList())
                Isolate(job, suspect, allNodes, nodes);
        }

        foreach (var node in nodes)
        {
            while (node.Leases.Count < node.Slots && Fairness.Neediest(jobs, node) is { } job)
                Assign(job, job.Waiting.FirstFor(node)!, node);
        }

        TakeBackFor(nodes.FindAll(node => node.Leases.Count < node.Slots), allNodes);

        // A run ahead for each slot hides the round trip. But it would start out of turn where sweeps compete.
        foreach (var node in nodes)
        {
            while (node.Leases.Count < 2 * node.Slots && SoleCandidate(jobs, node) is { } job)
                Assign(job, job.Waiting.FirstFor(node)!, node);
        }
    }

    /// <summary>
    /// A dead node is a member for some seconds yet, and the oldest is often the next to be pre-empted. A run that
    /// met one after another would be taken for their killer.
    /// </summary>
    private static List<NodeState> LiveliestFirst(IEnumerable<NodeState> nodes) =>
        [.. nodes.Reverse().OrderBy(node => node.Silence > 1)];

    private static SweepJob? SoleCandidate(List<SweepJob> jobs, NodeState node) =>
        jobs.FindAll(job => job.Waiting.Suits(node)) is [var only]
        && only.Waiting.FirstFor(node) is not null
        && node.Leases.TrueForAll(lease => lease.Job == only && !lease.IsAwaited) ? only : null;

    /// <summary>Recalls, for each idle slot, a run that stands in line at a busy node.</summary>
    private static void TakeBackFor(List<NodeState> idle, IReadOnlyList<NodeState> nodes)
    {
        if (idle.Count == 0)
            return;

        var inLine = nodes.Where(node => node.Leases.Count > node.Slots)
            .SelectMany(node => node.Ahead)
            .Where(lease => lease.Job is { IsActive: true })
            .OrderBy(lease => lease.IsRecalled)
            .ToList();
        foreach (var node in idle)
        {
            var room = node.Room;
            for (var free = node.Slots - node.Leases.Count; free > 0; free--)
            {
                var place = inLine.FindLastIndex(lease => lease.Bytes <= room && node.Suits(lease.Run!.Need));
                if (place < 0)
                    break;
                room -= inLine[place].Bytes;
                inLine[place].Recall();
                inLine.RemoveAt(place);
            }
        }
    }

    /// <summary>Clears the least busy node for a suspect, and gives it the suspect once it is empty.</summary>
    private void Isolate(SweepJob job, RunState suspect, IReadOnlyList<NodeState> all, List<NodeState> toFill)
    {
        var node = LiveliestFirst(all.Where(node => node.TakesWork && node.Suits(suspect.Need)))
            .MinBy(node => (node.Leases.Count(lease => !lease.IsRecalled), node.Slots));
        if (node is null)
            return;

        toFill.Remove(node);
        node.Leases.ForEach(lease => lease.Recall());
        if (node.Leases.Count == 0)
            Assign(job, suspect, node).IsTrial = true;
    }

    private Lease Assign(SweepJob job, RunState run, NodeState node)
    {
        var ticket = new Ticket(nextTicket++, job.Name, run.Spec.Id, run.History.NextAttempt, run.StopAt);
        var isResumed = run.History.CyclesDone > 0;

        // Where runs end many times a second, their order matters less than waiting for an inventory would.
        var isAwaited = node.Leases.Count < node.Slots && (isResumed || !node.IsFlowing);
        var lease = new Lease(ticket, node, run.Need.Bytes) { Cycles = run.History.CyclesDone, IsAwaited = isAwaited };
        node.Leases.Add(lease);
        job.Grant(run, lease);

        var order = new Assign(ticket, run.Spec, null);
        if (isResumed)
            job.Journal.Load(ticket.RunId, Send);
        else
            Send(null);
        return lease;

        void Send(Checkpoint? from) =>
            node.Send(order with { From = from?.Progress.Attempt == ticket.Attempt ? from : null });
    }
}
