namespace EnSweep.Cluster.Scheduling;

/// <summary>
/// A sweep's runs that wait for a slot: the longest first, so that short ones fill the gaps at the end.
/// </summary>
internal sealed class WaitingLine
{
    private static readonly Comparer<RunState> LongestFirst = Comparer<RunState>.Create(
        (a, b) => (b.QueuedCost.GetValueOrDefault(), a.Order).CompareTo((a.QueuedCost.GetValueOrDefault(), b.Order)));

    private readonly Dictionary<Need, SortedSet<RunState>> _byNeed = [];

    public int Count { get; private set; }

    public IEnumerable<Need> Needs => _byNeed.Keys;

    public void Add(RunState run)
    {
        run.QueuedCost = run.CostPerCycle * (run.StopAt - run.History.CyclesDone);
        if (!_byNeed.TryGetValue(run.Need, out var line))
            _byNeed[run.Need] = line = new SortedSet<RunState>(LongestFirst);
        line.Add(run);
        Count++;
    }

    public void Remove(RunState run)
    {
        if (run.QueuedCost is null)
            return;

        var line = _byNeed[run.Need];
        line.Remove(run);
        if (line.Count == 0)
            _byNeed.Remove(run.Need);
        run.QueuedCost = null;
        Count--;
    }

    /// <summary>
    /// The node's next run. One that needs its programs comes first, since other nodes may lack them.
    /// </summary>
    public RunState? FirstFor(NodeState node)
    {
        foreach (var (need, line) in _byNeed)
        {
            if (need != default && node.Has(need))
                return line.Min;
        }

        return _byNeed.GetValueOrDefault(default)?.Min;
    }
}
