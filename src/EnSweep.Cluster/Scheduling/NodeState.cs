using EnSweep.Cluster.Wire;
using EnSweep.Programs;

namespace EnSweep.Cluster.Scheduling;

/// <summary>A node, as the scheduler knows it from its heartbeats.</summary>
internal sealed class NodeState(Heartbeat first, Action<RunOrder> send)
{
    /// <summary>After this many ticks without a heartbeat a node gets no more work.</summary>
    private const int Doubtful = 3;

    private const double Memory = 0.7;

    private long _cycles = first.Cycles, _cyclesAtTick = first.Cycles;
    private double _recentCycles, _recentTicks;

    public Offer Offer { get; private set; } = first.Offer;

    public bool IsLeaving { get; private set; }

    /// <summary>Ticks since its last heartbeat.</summary>
    public int Silence { get; private set; }

    /// <summary>In the order in which the node starts them: one for each slot, then those next in line.</summary>
    public List<Lease> Leases { get; } = [];

    /// <summary>Times in a row that assignments never reached it, although its heartbeats came through.</summary>
    public int Misses { get; set; }

    /// <summary>Whether it has finished a run since the last tick.</summary>
    public bool IsFlowing { get; private set; }

    public int Slots => Offer.Slots;

    public IEnumerable<Lease> Running => Leases.Take(Slots);

    public IEnumerable<Lease> Ahead => Leases.Skip(Slots);

    public bool TakesWork => Slots > 0 && !IsLeaving && Silence < Doubtful && Leases is not [{ IsTrial: true }, ..];

    public double CyclesPerSecond => _recentTicks > 0 ? Math.Round(_recentCycles / _recentTicks, 1) : 0;

    public bool Has(Need need) => need == default || need.Programs.All(program => Find(program) is not null);

    public ProgramIdentity? Find(ProgramVersion needed) =>
        Offer.Programs.FirstOrDefault(program => program.AsNeeded() == needed);

    public void Send(RunOrder order) => send(order);

    public void Hear(Heartbeat heartbeat)
    {
        Offer = heartbeat.Offer;
        IsLeaving |= heartbeat.IsLeaving;
        Silence = 0;
        _cycles = Math.Max(_cycles, heartbeat.Cycles);
    }

    /// <summary>Puts the leases in the node's own order: assignments may overtake each other on the way.</summary>
    public void Arrange(IReadOnlyList<Holding> holdings)
    {
        var places = holdings.Index().ToDictionary(holding => holding.Item.Ticket.Id, holding => holding.Index);
        var arranged = Leases.OrderBy(lease => places.GetValueOrDefault(lease.Ticket.Id, places.Count)).ToList();
        Leases.Clear();
        Leases.AddRange(arranged);
    }

    /// <summary>The ticket's final report has come, so its place is free.</summary>
    public void Release(Ticket ticket)
    {
        if (Leases.RemoveAll(lease => lease.Ticket.Id == ticket.Id) > 0)
            (Misses, IsFlowing) = (0, true);
    }

    public void Tick()
    {
        Silence++;
        IsFlowing = false;
        _recentCycles = (_recentCycles * Memory) + (_cycles - _cyclesAtTick);
        _recentTicks = (_recentTicks * Memory) + 1;
        _cyclesAtTick = _cycles;
        foreach (var lease in Leases)
        {
            lease.Age++;
            lease.Unlisted++;
        }
    }
}
