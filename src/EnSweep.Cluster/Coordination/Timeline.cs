using EnSweep.Cluster.Scheduling;

namespace EnSweep.Cluster.Coordination;

/// <summary>A time for which a slot worked on one sweep.</summary>
/// <param name="Node">HOST:PORT.</param>
/// <param name="Slot">From 0. It only keeps a node's stints apart, and is no particular thread.</param>
/// <param name="Sweep">Its name.</param>
/// <param name="Run">In words; null if the stint is one short run after another.</param>
/// <param name="From">When it was first seen.</param>
/// <param name="To">When it was seen to be over, or else the last look.</param>
internal sealed record Stint(string Node, int Slot, string Sweep, string? Run, DateTime From, DateTime To);

/// <summary>What each node was doing, from a look at its slots every second. It is kept in memory alone.</summary>
internal sealed class Timeline
{
    public const int MostEnded = 5000;

    /// <summary>Runs that end sooner than this merge, so that the history stays long.</summary>
    private static readonly TimeSpan Short = TimeSpan.FromSeconds(5);

    private readonly Queue<Stint> _ended = [];
    private Dictionary<NodeState, Slot[]> _slots = [];

    /// <summary>Those that have ended, in that order, and then the present ones.</summary>
    public List<Stint> Stints => [.. _ended, .. _slots.Values.SelectMany(slots => slots).SelectMany(slot => slot.Open)];

    public void Look(IReadOnlyList<NodeState> nodes, DateTime now)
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

        while (_ended.Count > MostEnded)
            _ended.Dequeue();
    }

    private sealed class Slot(int number, Queue<Stint> ended)
    {
        /// <summary>The short runs just before the present one, as one stint.</summary>
        private Stint? _shortRuns;
        private Stint? _present;

        public Lease? Lease { get; private set; }

        public IEnumerable<Stint> Open => ((Stint?[])[_shortRuns, _present]).OfType<Stint>();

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
                foreach (var stint in Open)
                    ended.Enqueue(stint);
                _shortRuns = null;
            }

            Lease = lease;
            _present = lease is null ? null
                : new(lease.Node.Offer.Address, number, lease.Ticket.Sweep, lease.Description, now, now);
        }
    }
}
