using EnSweep.Cluster.Scheduling;

namespace EnSweep.Cluster.Coordination;

/// <summary>
/// An interval in which a slot worked on one sweep. The slot's number is no particular thread, and the run is null
/// where several short runs were merged.
/// </summary>
public sealed record SlotInterval(string Node, int Slot, string Sweep, string? Run, DateTime From, DateTime To);

/// <summary>What each node's slots have computed, sampled every second. It is kept only in memory.</summary>
internal sealed class SlotHistory
{
    public const int MaxEnded = 5000;

    /// <summary>Runs that end sooner than this merge, so that the history stays long.</summary>
    private static readonly TimeSpan Short = TimeSpan.FromSeconds(5);

    private readonly Queue<SlotInterval> _ended = [];
    private Dictionary<NodeState, Slot[]> _slots = [];

    /// <summary>The intervals that have ended, in that order, and then the open ones.</summary>
    public List<SlotInterval> Intervals =>
        [.. _ended, .. _slots.Values.SelectMany(slots => slots).SelectMany(slot => slot.Open)];

    public void Sample(IReadOnlyList<NodeState> nodes, DateTime now)
    {
        foreach (var gone in _slots.Keys.Except(nodes))
            Array.ForEach(_slots[gone], slot => slot.See(null, now));
        _slots = nodes.ToDictionary(node => node, node => _slots.GetValueOrDefault(node)
            ?? [.. Enumerable.Range(0, node.Slots).Select(number => new Slot(number, _ended))]);

        foreach (var (node, slots) in _slots)
        {
            var running = node.Running.ToHashSet();
            var started = new Queue<Lease>(node.Running.Except(slots.Select(slot => slot.Lease).OfType<Lease>()));
            foreach (var slot in slots)
            {
                var goesOn = slot.Lease is not null && running.Contains(slot.Lease);
                slot.See(goesOn ? slot.Lease : started.TryDequeue(out var next) ? next : null, now);
            }
        }

        while (_ended.Count > MaxEnded)
            _ended.Dequeue();
    }

    private sealed class Slot(int number, Queue<SlotInterval> ended)
    {
        /// <summary>The short runs just before the present one, merged.</summary>
        private SlotInterval? _shortRuns;
        private SlotInterval? _present;

        public Lease? Lease { get; private set; }

        public IEnumerable<SlotInterval> Open => ((SlotInterval?[])[_shortRuns, _present]).OfType<SlotInterval>();

        public void See(Lease? lease, DateTime now)
        {
            if (_present is not null)
                _present = _present with { To = now };
            if (lease == Lease)
                return;

            var isShort = now - _present?.From < Short;
            if (isShort)
            {
                _shortRuns = _shortRuns is null ? _present : _shortRuns with { Run = null, To = now };
                _present = null;
            }

            if (!isShort || lease?.Ticket.Sweep != _shortRuns!.Sweep)
            {
                foreach (var interval in Open)
                    ended.Enqueue(interval);
                _shortRuns = null;
            }

            Lease = lease;
            _present = lease is null ? null
                : new(lease.Node.Offer.Address, number, lease.Ticket.Sweep, lease.Description, now, now);
        }
    }
}
