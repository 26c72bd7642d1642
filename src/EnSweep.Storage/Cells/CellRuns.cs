namespace EnSweep.Storage.Cells;

/// <summary>Collects the runs of a <see cref="SweepCell"/>. Runs that have no attempt are only counted.</summary>
public sealed class CellRuns(Sweep sweep, RunSpec first)
{
    private readonly HashSet<object>[] _values = [.. sweep.Tune.Keys.Select(_ => new HashSet<object>())];
    private readonly HashSet<int> _seeds = [];

    public RunSpec First => first;

    public List<Attempt> Attempts { get; } = [];

    public int Count { get; private set; }

    public int Seeds => _seeds.Count;

    public bool AllHaveARow { get; private set; } = true;

    public bool AllAreSettled { get; private set; } = true;

    /// <summary>The values of each tuned parameter, in rising order.</summary>
    public Dictionary<Parameter, List<object>> Values =>
        sweep.Tune.Keys.Zip(_values, (key, values) => (key, values.Order(CellOrder.Of(key)).ToList())).ToDictionary();

    public void Add(RunHistory history)
    {
        Count++;
        Attempts.AddRange(history.Attempts);
        AllHaveARow &= history.Last is not null;
        AllAreSettled &= history.IsSettled(sweep.Restarts);
        _seeds.Add(history.Run.Get(Catalog.Seed));
        for (var i = 0; i < _values.Length; i++)
        {
            if (history.Run[sweep.Tune.Keys[i]] is { } value)
                _values[i].Add(value);
        }
    }
}
