using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Experiments.Tuning;

namespace EnSweep.Cluster.Scheduling;

/// <summary>A cell being tuned. It moves in rounds: when every leg of one has arrived, it orders the next.</summary>
internal sealed class CellState(CellPlan plan)
{
    private IReadOnlyList<Round> _outlook = [];
    private double _costPerCycle;

    public List<RunState> Runs { get; } = new(plan.Runs.Count);

    public int Restarts => plan.Restarts;

    public int OpenLegs { get; set; }

    /// <summary>What the rounds after this one are expected to cost.</summary>
    public double CostBeyond => _costPerCycle * _outlook.Sum(round => round.Runs * round.Cycles);

    public RaceOrders NextRound()
    {
        var histories = Runs.ConvertAll(run => run.History);
        if (plan.Tuning == TuningMode.Race)
        {
            var orders = Race.Next(histories, plan.Tune, Restarts);
            _outlook = orders.Outlook;
            _costPerCycle = orders.Legs.Select(leg => RunCost.PerCycle(leg.Run)).DefaultIfEmpty().Average();
            return orders;
        }

        var unsettled = histories.Where(history => !history.IsSettled(Restarts));
        return new RaceOrders([.. unsettled.Select(history => new Leg(history.Run, history.Run.TotalCycles))], []);
    }

    /// <summary>
    /// The cost that its busiest slot has left, if it had so many to itself. A round waits for the one before, and a
    /// small field leaves slots idle.
    /// </summary>
    public double Span(int slots) =>
        Math.Max(Runs.Max(run => run.Counted.CostLeft), Runs.Sum(run => run.Counted.CostLeft) / slots)
        + (_costPerCycle * _outlook.Sum(round => round.Cycles * Math.Max(1, round.Runs / slots)));
}
