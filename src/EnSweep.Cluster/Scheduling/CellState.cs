using EnSweep.Experiments.Sweeps;
using EnSweep.Experiments.Tuning;

namespace EnSweep.Cluster.Scheduling;

/// <summary>A cell being tuned. It moves in rounds: when every leg of one has arrived, it orders the next.</summary>
internal sealed class CellState(CellPlan plan)
{
    public List<RunState> Runs { get; } = new(plan.Runs.Count);

    public int Restarts => plan.Restarts;

    public int OpenLegs { get; set; }

    public RaceOrders NextRound()
    {
        var histories = Runs.ConvertAll(run => run.History);
        if (plan.Tuning == TuningMode.Race)
            return Race.Next(histories, Restarts);

        var unsettled = histories.Where(history => !history.IsSettled(Restarts));
        return new RaceOrders([.. unsettled.Select(history => new Leg(history.Run, history.Run.TotalCycles))], []);
    }
}
