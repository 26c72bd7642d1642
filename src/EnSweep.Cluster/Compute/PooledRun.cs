using EnSweep.Cluster.Wire;

namespace EnSweep.Cluster.Compute;

/// <summary>A ticket in a node's pool, from its assignment until its final report is acknowledged.</summary>
internal sealed class PooledRun(Assign assignment)
{
    private volatile bool _isRecalled;
    private volatile int _cycles = assignment.From?.Progress.Cycles ?? 0;

    public Assign Assignment => assignment;

    public Ticket Ticket => assignment.Ticket;

    public bool IsRecalled { get => _isRecalled; set => _isRecalled = value; }

    public int Cycles { get => _cycles; set => _cycles = value; }

    public Report? Final { get; set; }
}
