namespace EnSweep.Experiments.Replays;

/// <summary>Keeps only as much of a replay's cycles as its plots show, so that memory is bounded.</summary>
internal sealed class Recorder(RunSpec run, int stopAt)
{
    public const int MaxStretches = 400, MaxFrames = 200, MaxVariables = 120;

    private const int FramesAfterLoss = 80;

    /// <summary>Estimates of parameters are kept at cycles this factor apart, for a logarithmic axis.</summary>
    private const double EstimatesApart = 1.02;

    private readonly int _stretchLength = ((stopAt - 1) / MaxStretches) + 1;
    private readonly int _stride = ((run.Get(Catalog.N) - 1) / MaxVariables) + 1;
    private readonly int? _maxIterations = run[Catalog.MaxIterations] as int?;
    private readonly List<Stretch> _stretches = [];
    private readonly Queue<Frame> _latest = [];
    private readonly List<IReadOnlyList<ParameterEstimate>> _estimates = [];
    private Frame[]? _aroundLoss;
    private int? _lostAt;
    private bool _wasLost, _wasLostAfterSpinup;

    /// <summary>The first cycles, which are not judged: the spin-up, or less if the attempt ended early.</summary>
    public int SpinupCycles { get; } = stopAt >= run.TotalCycles ? run.Spinup : Math.Min(run.Spinup, stopAt / 4);

    public void Add(ReplayedCycle cycle)
    {
        var (number, score) = (cycle.Number, cycle.Score!.Value);
        var scores = new Stretch(
            number, number, score.Analysis, score.Spread, score.Iterations, score.Iterations >= _maxIterations ? 1 : 0,
            cycle.IsLost ? 1 : 0, cycle.Q);
        if ((number - 1) % _stretchLength == 0)
            _stretches.Add(scores);
        else
            _stretches[^1] = _stretches[^1].Joined(scores);

        if (_latest.Count == MaxFrames)
            _latest.Dequeue();
        _latest.Enqueue(new Frame(scores, Subsample(cycle.Truth), cycle.Analysis is { } mean ? Subsample(mean) : null));
        WatchForLoss(cycle);

        var isDue = _estimates is not [.., var kept] || number >= EstimatesApart * kept[0].Cycle || number == stopAt;
        if (cycle.Parameters.Count > 0 && isDue)
            _estimates.Add(cycle.Parameters);
    }

    public List<ParameterTrack> Tracks(IEnumerable<UnknownParameter> unknowns) =>
    [
        .. unknowns.Select((each, i) => new ParameterTrack(each.Name, each.Truth, [.. _estimates.Select(at => at[i])])),
    ];

    public Recording Finish(bool showsTheEnd) =>
        new(SpinupCycles, _lostAt, _stretches, showsTheEnd || _aroundLoss is null ? [.. _latest] : _aroundLoss,
            _stride);

    private void WatchForLoss(ReplayedCycle cycle)
    {
        if (cycle.IsLost && !_wasLost && !_wasLostAfterSpinup)
            (_lostAt, _aroundLoss) = (cycle.Number, null);
        _wasLost = cycle.IsLost;
        _wasLostAfterSpinup |= cycle.IsLost && cycle.Number > SpinupCycles;
        if (_lostAt is { } lost && cycle.Number == Math.Max(lost + FramesAfterLoss, MaxFrames))
            _aroundLoss = [.. _latest];
    }

    private double[] Subsample(double[] state) => _stride == 1 ? state : [.. state.Where((_, i) => i % _stride == 0)];
}
