using EnSweep.Experiments.Sweeps;
using EnSweep.Experiments.Tuning;

namespace EnSweep.Cluster.Scheduling;

/// <summary>A cell that is being tuned. When every segment of a round has ended, it plans the next round.</summary>
internal sealed class CellState(CellPlan plan)
{
    private IReadOnlyList<RoundEstimate> _expectedRounds = [];
    private double _costPerCycle;

    public List<RunState> Runs { get; } = new(plan.Runs.Count);

    public int Restarts => plan.Restarts;

    public string? TunedScore => plan.Tune.IsByRmse ? null : plan.Tune.By.Name;

    public int OpenSegments { get; set; }

    /// <summary>What the rounds after this one are expected to cost.</summary>
    public double CostBeyond => _costPerCycle * _expectedRounds.Sum(round => round.Runs * round.Cycles);

    public RoundPlan NextRound()
    {
        var histories = Runs.ConvertAll(run => run.History);
        if (plan.Tuning == TuningMode.Race)
        {
            var orders = Race.Next(histories, plan.Tune, Restarts);
            _expectedRounds = orders.LaterRounds;
            _costPerCycle = orders.Segments.Select(segment => RunCost.PerCycle(segment.Run)).DefaultIfEmpty().Average();
            return orders;
        }

        var unsettled = histories.Where(history => !history.IsSettled(Restarts));
        return new([.. unsettled.Select(history => new Segment(history.Run, history.Run.TotalCycles))], [], []);
    }

    /// <summary>The critical path: the sum over the rounds of max(longest run, all runs / slots).</summary>
    public double Span(int slots) =>
        Math.Max(Runs.Max(run => run.Counted.CostLeft), Runs.Sum(run => run.Counted.CostLeft) / slots)
        + (_costPerCycle * _expectedRounds.Sum(round => round.Cycles * Math.Max(1, round.Runs / slots)));
}
