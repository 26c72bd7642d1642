using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;

namespace EnSweep.Experiments.Replays;

/// <summary>Keeps just as much of a replay's cycles as its pictures show.</summary>
internal sealed class Recorder(RunSpec run, int stopAt)
{
    public const int MostStretches = 400, MostFrames = 200, MostVariables = 120;

    private const int FramesAfterLoss = 80;

    private readonly int _stretchLength = ((stopAt - 1) / MostStretches) + 1;
    private readonly int _stride = ((run.Get(Catalog.N) - 1) / MostVariables) + 1;
    private readonly int? _cap = run[Catalog.MaxIterations] as int?;
    private readonly List<Stretch> _whole = [];
    private readonly Queue<Frame> _latest = [];
    private Frame[]? _aroundLoss;
    private int? _lostAt;
    private bool _wasLost, _isLossJudged;

    /// <summary>The spin-up; less for an attempt that ended early, of which there may be nothing else.</summary>
    public int Settled { get; } = stopAt >= run.TotalCycles ? run.Spinup : Math.Min(run.Spinup, stopAt / 4);

    public void Add(ReplayedCycle cycle)
    {
        var (number, score) = (cycle.Number, cycle.Score!.Value);
        var scores = new Stretch(
            number, number, score.Analysis, score.Spread, score.Iterations, score.Iterations >= _cap ? 1 : 0,
            cycle.IsLost ? 1 : 0, cycle.Q);
        if ((number - 1) % _stretchLength == 0)
            _whole.Add(scores);
        else
            _whole[^1] = _whole[^1].Joined(scores);

        if (_latest.Count == MostFrames)
            _latest.Dequeue();
        _latest.Enqueue(new Frame(scores, Thin(cycle.Truth), cycle.Analysis is { } mean ? Thin(mean) : null));
        WatchForLoss(cycle);
    }

    public Recording Finish(bool showsTheEnd) =>
        new(Settled, _lostAt, _whole, showsTheEnd || _aroundLoss is null ? [.. _latest] : _aroundLoss, _stride);

    private void WatchForLoss(ReplayedCycle cycle)
    {
        if (cycle.IsLost && !_wasLost && !_isLossJudged)
            (_lostAt, _aroundLoss) = (cycle.Number, null);
        _wasLost = cycle.IsLost;
        _isLossJudged |= cycle.IsLost && cycle.Number > Settled;
        if (_lostAt is { } lost && cycle.Number == Math.Max(lost + FramesAfterLoss, MostFrames))
            _aroundLoss = [.. _latest];
    }

    private double[] Thin(double[] state) => _stride == 1 ? state : [.. state.Where((_, i) => i % _stride == 0)];
}
