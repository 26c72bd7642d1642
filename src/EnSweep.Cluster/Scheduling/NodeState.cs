using EnSweep.Cluster.Wire;
using EnSweep.Programs;

namespace EnSweep.Cluster.Scheduling;

/// <summary>A member of the cluster, as the scheduler knows it from its offer and its inventories.</summary>
internal sealed class NodeState(Offer offer, Action<RunOrder> send)
{
    /// <summary>After so many ticks without news, a node gets no more work: its lane is clogged, or it dies.</summary>
    private const int Stale = 3;

    private const double Decay = 0.7;

    private long? _cyclesAtTick;
    private long _cycles;
    private double _recentCycles, _recentTicks;

    public Offer Offer => offer;

    public bool IsLeaving { get; private set; }

    /// <summary>Whether it is a member no more. Its last messages may still be coming in.</summary>
    public bool IsLost { get; set; }

    /// <summary>Ticks since its last inventory or final report.</summary>
    public int Silence { get; private set; } = Stale;

    /// <summary>In the order in which the node starts them: one for each slot, then those next in line.</summary>
    public List<Lease> Leases { get; } = [];

    /// <summary>Whether it has finished a run since the last tick.</summary>
    public bool IsFlowing { get; private set; }

    public int Slots => offer.Slots;

    /// <summary>Bytes not spoken for. Runs that are next in line count, since they start without asking.</summary>
    public long Room => offer.Memory - Leases.Sum(lease => lease.Bytes);

    public IEnumerable<Lease> Running => Leases.Take(Slots);

    public IEnumerable<Lease> Ahead => Leases.Skip(Slots);

    public bool TakesWork => Slots > 0 && !IsLeaving && Silence < Stale && Leases is not [{ IsTrial: true }, ..];

    public double CyclesPerSecond => _recentTicks > 0 ? Math.Round(_recentCycles / _recentTicks, 1) : 0;

    /// <summary>Whether it could compute such a run, if it had no other.</summary>
    public bool Suits(Need need) => need.Bytes <= offer.Memory && HasPrograms(need);

    public bool HasPrograms(Need need) => need.First is null || need.Programs.All(program => Find(program) is not null);

    public ProgramIdentity? Find(ProgramVersion needed) =>
        offer.Programs.FirstOrDefault(program => program.AsNeeded() == needed);

    public void Send(RunOrder order) => send(order);

    public void Hear(Inventory inventory)
    {
        (IsLeaving, Silence, _cycles) = (inventory.IsLeaving, 0, inventory.Cycles);
        _cyclesAtTick ??= _cycles;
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
            (Silence, IsFlowing) = (0, true);
    }

    public void Tick()
    {
        Silence++;
        IsFlowing = false;
        foreach (var lease in Leases)
            lease.Age++;
        if (_cyclesAtTick is not { } before)
            return;
        _recentCycles = (_recentCycles * Decay) + (_cycles - before);
        _recentTicks = (_recentTicks * Decay) + 1;
        _cyclesAtTick = _cycles;
    }
}
