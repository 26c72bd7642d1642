namespace EnSweep.Cluster.Scheduling;

/// <summary>A sweep's runs that wait for a slot. The longest go first, so that short ones fill the last gaps.</summary>
internal sealed class RunQueue
{
    private static readonly Comparer<RunState> LongestFirst = Comparer<RunState>.Create(
        (a, b) => (b.QueuedCost.GetValueOrDefault(), a.Order).CompareTo((a.QueuedCost.GetValueOrDefault(), b.Order)));

    private readonly Dictionary<Requirements, SortedSet<RunState>> _byNeed = [];

    public int Count { get; private set; }

    /// <summary>The first run for each set of requirements.</summary>
    public IEnumerable<RunState> Heads => _byNeed.Values.Select(line => line.Min!);

    public void Add(RunState run)
    {
        run.QueuedCost = run.CostPerCycle * (run.StopAt - run.History.CyclesDone);
        if (!_byNeed.TryGetValue(run.Requirements, out var line))
            _byNeed[run.Requirements] = line = new SortedSet<RunState>(LongestFirst);
        line.Add(run);
        Count++;
    }

    public void Remove(RunState run)
    {
        if (run.QueuedCost is null)
            return;

        var line = _byNeed[run.Requirements];
        line.Remove(run);
        if (line.Count == 0)
            _byNeed.Remove(run.Requirements);
        run.QueuedCost = null;
        Count--;
    }

    /// <summary>Whether the node could compute one of the runs, if it had no other.</summary>
    public bool CanRun(NodeState node) => _byNeed.Keys.Any(node.CanRun);

    /// <summary>
    /// The next run that fits the node's free memory plus <paramref name="freed"/> bytes. Runs that need the node's
    /// programs come first, because other nodes may lack them.
    /// </summary>
    public RunState? FirstFor(NodeState node, long freed = 0)
    {
        var room = node.FreeBytes + freed;
        return FirstOf(need => need.First is not null && need.Bytes <= room && node.HasPrograms(need))
            ?? FirstOf(need => need.First is null && need.Bytes <= room);
    }

    private RunState? FirstOf(Func<Requirements, bool> fits) =>
        _byNeed.Where(line => fits(line.Key)).Select(line => line.Value.Min).Min(LongestFirst!);
}
