using EnSweep.Cluster.Wire;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Tuning;
using EnSweep.Programs;

namespace EnSweep.Cluster.Scheduling;

/// <summary>
/// The runs of one results folder, and their supervisor: what is known of each, and what each needs next.
/// </summary>
/// <param name="name">The sweep's.</param>
/// <param name="journal">Told of every change.</param>
/// <param name="stored">What the ledger held before.</param>
internal sealed class SweepJob(string name, IJournal journal, StoredRuns stored)
{
    /// <summary>A run that throws gets this many tries, since the fault may lie with the node or the moment.</summary>
    private const int Tries = 2;

    private readonly Dictionary<string, RunState> _runs = [];
    private readonly Suspects _suspects = new();
    private List<CellState> _endedCells = [];
    private int _openLegs, _runsSeen;

    public string Name => name;

    public IJournal Journal => journal;

    public WaitingLine Waiting { get; } = new();

    public SweepProgress Progress { get; } = new();

    public IReadOnlyList<ProgramName> Missing { get; private set; } = [];

    /// <summary>The programs that have computed results in the folder.</summary>
    public HashSet<Origin> Origins { get; } = [];

    public bool IsCancelled { get; set; }

    /// <summary>
    /// Whether it may be computed. What could not be stored would be lost in a crash, so a full disk stops it.
    /// </summary>
    public bool IsActive => !IsCancelled && !journal.IsFailing;

    /// <summary>Its leases, less those recalled.</summary>
    public int Held { get; set; }

    /// <summary>Its leases.</summary>
    public int Leased { get; private set; }

    /// <summary>Slot-seconds that it had lately.</summary>
    public double Usage { get; set; }

    public bool IsOver => IsCancelled ? Leased == 0 : _openLegs == 0 && Missing.Count == 0;

    public IEnumerable<RunState> WaitingSuspects => _suspects.All.Where(run => run.StopAt > 0 && run.Lease is null);

    public RunState? Find(string runId) => _runs.GetValueOrDefault(runId);

    /// <summary>Makes the plan's runs the wanted ones. Those being computed go on if they are among them.</summary>
    public void Follow(SweepPlan plan, bool retryFailed)
    {
        (Missing, _openLegs, _endedCells) = (plan.Missing, 0, []);
        Progress.ForgetCells();
        Progress.Recount(plan.Settled);
        foreach (var run in _runs.Values)
            (run.Cell, run.StopAt) = (null, 0);

        foreach (var cellPlan in plan.Cells)
        {
            var cell = new CellState(cellPlan);
            foreach (var spec in cellPlan.InStartingOrder)
            {
                var run = Find(spec.Id) ?? (_runs[spec.Id] = new RunState(stored.Take(spec), _runsSeen++));
                run.Cell = cell;
                cell.Runs.Add(run);
                if (retryFailed && run.History.Last?.Status == AttemptStatus.Failed)
                {
                    run.History = run.History with { Attempts = [.. run.History.Attempts.SkipLast(1)] };
                    journal.Retry(spec.Id);
                }
            }

            StartRound(cell);
        }

        foreach (var run in _runs.Values)
            Review(run);
        Progress.Rebase();
    }

    /// <summary>The cells that have come to their end since this was last asked.</summary>
    public List<CellState> TakeEndedCells()
    {
        var ended = _endedCells;
        _endedCells = [];
        return ended;
    }

    /// <summary>Frees the memory of ended cells whose rows are stored. A later plan must bring them back.</summary>
    public void Forget(IEnumerable<CellState> cells)
    {
        foreach (var run in cells.SelectMany(cell => cell.Runs))
        {
            _runs.Remove(run.Spec.Id);
            Progress.Settle(run);
        }
    }

    /// <summary>The run now counts on this lease, in place of any other.</summary>
    public void Grant(RunState run, Lease lease)
    {
        Revoke(run);
        (run.Lease, lease.Run, lease.Job) = (lease, run, this);
        Leased++;
        Held++;
        Review(run);
    }

    /// <summary>Takes in a report, from whichever node: the same cycles give the same bits everywhere.</summary>
    public void Record(RunState run, Report report)
    {
        var isOwn = run.Lease?.Ticket.Id == report.Ticket.Id;
        if (isOwn && report.IsFinal)
            Unlink(run);

        if (run.Expects(report.Ticket.Attempt))
        {
            if (report.Checkpoint is { } checkpoint && checkpoint.Progress.Cycles > run.History.CyclesDone)
                Put(run, checkpoint);
            if (report.Ending is { } end && (end.Status != AttemptStatus.Failed || (isOwn && ++run.Errors >= Tries)))
                Put(run, end.Of(run.Spec));
        }

        Review(run);
    }

    /// <summary>The run's lease is gone without a final report. It waits again, from its last checkpoint.</summary>
    /// <param name="run">The run.</param>
    /// <param name="diedUnderIt">Whether its node died while computing it.</param>
    public void Lose(RunState run, bool diedUnderIt)
    {
        var lease = Unlink(run);
        if (diedUnderIt && _suspects.Accuse(run, lease) is { } reason)
        {
            var progress = run.History.Reached with { Node = lease.Node.Offer.Address };
            Put(run, Attempt.Stopped(run.Spec, progress, AttemptStatus.Failed, reason));
        }

        Review(run);
    }

    public void Forgive(string node) => _suspects.Forgive(node).ForEach(Review);

    /// <summary>
    /// Brings the run's leg, lease, place in line and share of the progress in step with its history.
    /// </summary>
    private void Review(RunState run)
    {
        Waiting.Remove(run);
        if (run.StopAt > 0 && run.HasArrived)
        {
            run.StopAt = 0;
            _openLegs--;
            if (--run.Cell!.OpenLegs == 0)
            {
                StartRound(run.Cell);
                run.Cell.Runs.ForEach(Review);
                return;
            }
        }

        if (run.StopAt == 0 || run.Lease?.Ticket.Attempt < run.History.NextAttempt)
            Revoke(run);
        if (run.StopAt > 0 && run.Lease is null && !_suspects.Contains(run))
            Waiting.Add(run);
        Progress.Recount(run);
    }

    private void StartRound(CellState cell)
    {
        var (legs, pruned) = cell.NextRound();
        foreach (var row in pruned)
            Put(_runs[row.Run.Id], row);
        foreach (var leg in legs)
            _runs[leg.Run.Id].StopAt = leg.StopAt;
        cell.OpenLegs = legs.Count;
        _openLegs += legs.Count;
        if (legs.Count == 0)
            _endedCells.Add(cell);
        Progress.Recount(cell);
    }

    private void Put(RunState run, Checkpoint checkpoint)
    {
        journal.Put(checkpoint);
        CameFurther(run, run.History with { Checkpoint = checkpoint.Progress });
    }

    private void Put(RunState run, Attempt attempt)
    {
        journal.Put(attempt);
        var checkpoint = attempt.Status is AttemptStatus.Pruned or AttemptStatus.Failed ? run.History.Checkpoint : null;
        var earlier = run.History.Attempts.Where(row => row.Number < attempt.Number);
        CameFurther(run, new(run.Spec, [.. earlier, attempt], checkpoint));
        if (attempt.Status == AttemptStatus.Diverged)
        {
            Progress.Note(
                new(run.Spec.Id, run.Spec.ToString(), attempt.Number, attempt.Progress.Cycles, attempt.Reason ?? ""));
        }
    }

    private void CameFurther(RunState run, RunHistory history)
    {
        (run.History, run.Errors) = (history, 0);
        _suspects.Clear(run);
    }

    private void Revoke(RunState run)
    {
        if (run.Lease is not null)
            Unlink(run).Recall();
    }

    private Lease Unlink(RunState run)
    {
        var lease = run.Lease!;
        Leased--;
        Held -= lease.IsRecalled ? 0 : 1;
        (run.Lease, lease.Run, lease.Job) = (null, null, null);
        return lease;
    }
}
