namespace EnSweep.Storage.Cells;

/// <summary>A cell as one sweep asks for it: it knows which of its runs are still missing.</summary>
public sealed class SweepCell : Cell
{
    private readonly Dictionary<Parameter, List<object>> _values;

    public SweepCell(Sweep sweep, CellRuns runs)
        : base(runs.First, runs.Attempts, sweep.Tune)
    {
        var raceIsOver = sweep.Tuning == TuningMode.Race && Best is not null && runs.AllHaveARow;
        _values = runs.Values;
        RunCount = runs.Count;
        Seeds = runs.Seeds;
        IsFinished = raceIsOver || runs.AllAreSettled;
    }

    public string Method => Run.Get(Catalog.Method);

    public int RunCount { get; }

    public int Seeds { get; }

    /// <summary>Whether nothing is left to compute.</summary>
    public bool IsFinished { get; }

    public bool HasFailures => Attempts.Any(attempt => attempt.Status == AttemptStatus.Failed);

    /// <summary>A tuned parameter's values in rising order; none for any other, or if it does not apply.</summary>
    public IReadOnlyList<object> ValuesOf(Parameter key) => _values.GetValueOrDefault(key) ?? [];

    /// <summary>Whether the tuned number won at this end of its range, and a value beyond might do better.</summary>
    public bool IsBestAt(RangeEnd end, Parameter key) =>
        IsFinished && ValuesOf(key) is [var least, .., var most] && Chosen(key) is { } winner
        && winner.Equals(end == RangeEnd.Top ? most : least) && end.HasRoom(key, winner);

    /// <summary>What a reader should know before trusting <see cref="Cell.Best"/>.</summary>
    public IEnumerable<string> Notes()
    {
        if (!IsFinished)
            yield return Attempts.Count == 0 ? "not run yet" : "unfinished";
        if (HasFailures)
            yield return "failed runs";
        else if (IsFinished && Best is null)
            yield return "diverged";
        foreach (var note in Best?.Notes() ?? [])
            yield return note;
        foreach (var key in Tune.Keys)
        {
            foreach (var end in RangeEnd.Both.Where(end => IsBestAt(end, key)))
                yield return end.NoteOn(key, Tune);
        }

        if (Attempts.Any(Revisions.MayBeOutdated))
            yield return "outdated";
        if (Best is { NeededRestart: true })
            yield return "restarted";
        if (Best?.Seeds < Seeds)
            yield return $"{Best.Seeds} of {Seeds} seeds";
    }
}
