using EnSweep.Cluster.Wire;

namespace EnSweep.Cluster.Scheduling;

/// <summary>A ticket that a node holds. It takes up a place there until its final report, wanted or not.</summary>
internal sealed class Lease(Ticket ticket, NodeState node, long bytes)
{
    public Ticket Ticket => ticket;

    public NodeState Node => node;

    /// <summary>Of the node's memory.</summary>
    public long Bytes => bytes;

    /// <summary>Set and cleared with <see cref="Run"/>.</summary>
    public SweepJob? Job { get; set; }

    /// <summary>The run that counts on this lease. Null if it has ended, or another node has it.</summary>
    public RunState? Run { get; set; }

    public string Description => Run?.Spec.ToString() ?? ticket.RunId;

    /// <summary>As last heard.</summary>
    public int Cycles { get; set; }

    /// <summary>For how long, at least, the run has made no progress. Zero if it is not stalled.</summary>
    public double StalledSeconds { get; set; }

    public bool IsRecalled { get; private set; }

    /// <summary>Whether it is a suspect's, and has the node to itself.</summary>
    public bool IsTrial { get; set; }

    /// <summary>Whether no run may be sent after it until an inventory lists it, lest that take its slot.</summary>
    public bool IsAwaited { get; set; }

    /// <summary>Ticks since it was given.</summary>
    public int Age { get; set; }

    /// <summary>Asks the node to stop and report. Until it does, the run stays with it.</summary>
    public void Recall()
    {
        if (IsRecalled)
            return;

        IsRecalled = true;
        Job?.Held -= 1;
        RepeatRecall();
    }

    public void RepeatRecall() => node.Send(new Recall(ticket));
}
