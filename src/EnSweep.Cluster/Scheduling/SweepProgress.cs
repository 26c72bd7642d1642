using EnSweep.Results.Storage;

namespace EnSweep.Cluster.Scheduling;

/// <summary>One run's part in its sweep's progress.</summary>
internal readonly record struct Share(Tally Tally, double Cost, double CostLeft);

/// <summary>A sweep's counts and pace, kept up run by run so that reading them costs nothing.</summary>
internal sealed class SweepProgress
{
    private const double Memory = 0.98;
    private const int DivergencesKept = 10;

    private readonly Queue<Divergence> _divergences = new();
    private double _cost, _costLeft, _costLeftAtTick, _recentCost, _recentTicks;

    public Tally Tally { get; private set; }

    public double Fraction => _cost > 0 ? Math.Clamp(1 - (_costLeft / _cost), 0, 1) : 0;

    public double? SecondsLeft => _recentCost > 0 ? Math.Max(0, _costLeft) * _recentTicks / _recentCost : null;

    public IReadOnlyList<Divergence> RecentDivergences => [.. _divergences.Reverse()];

    public void Recount(RunState run)
    {
        var (before, now) = (run.Counted, run.Counted = run.Count());
        Tally += now.Tally - before.Tally;
        _cost += now.Cost - before.Cost;
        _costLeft += now.CostLeft - before.CostLeft;
    }

    public void Note(Divergence divergence)
    {
        _divergences.Enqueue(divergence);
        if (_divergences.Count > DivergencesKept)
            _divergences.Dequeue();
    }

    /// <summary>Keeps a change of plan out of the pace.</summary>
    public void Rebase() => _costLeftAtTick = _costLeft;

    /// <summary>A second has passed in which the sweep was being computed.</summary>
    public void Tick()
    {
        _recentCost = (_recentCost * Memory) + (_costLeftAtTick - _costLeft);
        _recentTicks = (_recentTicks * Memory) + 1;
        Rebase();
    }
}
