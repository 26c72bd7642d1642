using EnSweep.Storage.Ledgers;

namespace EnSweep.Cluster.Scheduling;

/// <summary>One run's part in its sweep's progress: what it has computed, and what its present leg has left.</summary>
internal readonly record struct Share(Tally Tally, double CostDone, double CostLeft)
{
    public static Share operator +(Share a, Share b) =>
        new(a.Tally + b.Tally, a.CostDone + b.CostDone, a.CostLeft + b.CostLeft);
}

/// <summary>A sweep's counts and pace, kept up run by run so that reading them costs little.</summary>
internal sealed class SweepProgress
{
    private const double Memory = 0.98;
    private const int DivergencesKept = 10;

    /// <summary>With more unfinished cells than this for each slot, all slots stay busy for most of the time.</summary>
    private const int CellsPerSlot = 4;

    private readonly Queue<Divergence> _divergences = new();

    /// <summary>The unfinished cells, with what each expects to cost after its present round.</summary>
    private readonly Dictionary<CellState, double> _cells = [];

    private double _costDone, _costLeft, _costDoneAtTick, _recentCost, _recentSlotTicks, _span;
    private int _slots;
    private Share _settled;

    public Tally Tally { get; private set; }

    public double Fraction => _costDone > 0 ? _costDone / (_costDone + Math.Max(0, _costLeft)) : 0;

    public double? SecondsLeft =>
        _recentCost > 0 ? Math.Max(_span, _costLeft / _slots) * _recentSlotTicks / _recentCost : null;

    public IReadOnlyList<Divergence> RecentDivergences => [.. _divergences.Reverse()];

    public void Recount(RunState run) => Replace(run.Counted, run.Counted = run.Count());

    /// <summary>The run is forgotten, and goes on counting as it last did.</summary>
    public void Settle(RunState run) => _settled += run.Counted;

    /// <summary>This is what the runs that the job does not hold now add up to.</summary>
    public void Recount(Share settled) => Replace(_settled, _settled = settled);

    /// <summary>The cell has begun a round, or is over.</summary>
    public void Recount(CellState cell)
    {
        _cells.Remove(cell, out var before);
        _costLeft -= before;
        if (cell.OpenLegs > 0)
            _costLeft += _cells[cell] = cell.CostBeyond;
    }

    public void ForgetCells()
    {
        _costLeft -= _cells.Values.Sum();
        _cells.Clear();
    }

    public void Note(Divergence divergence)
    {
        _divergences.Enqueue(divergence);
        if (_divergences.Count > DivergencesKept)
            _divergences.Dequeue();
    }

    /// <summary>Keeps a change of plan out of the pace.</summary>
    public void Rebase() => _costDoneAtTick = _costDone;

    /// <summary>A second has passed in which the sweep was being computed.</summary>
    /// <param name="running">The slots that it has.</param>
    /// <param name="wantsMore">Whether runs wait for a slot. If none does, it could have more than it has.</param>
    public void Tick(int running, bool wantsMore)
    {
        _slots = Math.Max(running, wantsMore ? 1 : Math.Max(1, _slots));
        _recentCost = (_recentCost * Memory) + (_costDone - _costDoneAtTick);
        _recentSlotTicks = (_recentSlotTicks * Memory) + running;
        _span = _cells.Count > CellsPerSlot * _slots ? 0 : _cells.Keys.Max(cell => (double?)cell.Span(_slots)) ?? 0;
        Rebase();
    }

    private void Replace(Share before, Share now)
    {
        Tally += now.Tally - before.Tally;
        _costDone += now.CostDone - before.CostDone;
        _costLeft += now.CostLeft - before.CostLeft;
    }
}
