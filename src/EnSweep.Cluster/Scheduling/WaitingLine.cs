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

    /// <summary>The first run with each kind of need.</summary>
    public IEnumerable<RunState> Heads => _byNeed.Values.Select(line => line.Min!);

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

    /// <summary>Whether the node could compute one of the runs, if it had no other.</summary>
    public bool Suits(NodeState node) => _byNeed.Keys.Any(node.Suits);

    /// <summary>
    /// The node's next run, of those that it has room for. One that needs its programs comes first, since other nodes
    /// may lack them.
    /// </summary>
    /// <param name="node">The node.</param>
    /// <param name="freed">Bytes that it is about to have besides.</param>
    public RunState? FirstFor(NodeState node, long freed = 0)
    {
        var room = node.Room + freed;
        return FirstOf(need => need.First is not null && need.Bytes <= room && node.HasPrograms(need))
            ?? FirstOf(need => need.First is null && need.Bytes <= room);
    }

    private RunState? FirstOf(Func<Need, bool> fits) =>
        _byNeed.Where(line => fits(line.Key)).Select(line => line.Value.Min).Min(LongestFirst!);
}
