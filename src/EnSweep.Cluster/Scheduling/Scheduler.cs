using EnSweep.Cluster.Wire;
using EnSweep.Experiments.Runs;

namespace EnSweep.Cluster.Scheduling;

/// <summary>
/// Keeps track of which node holds which run. It has no threads, clock or files of its own: messages and ticks go in,
/// orders and writes come out. So the tests can put it through any order of events. It is told who is alive.
/// </summary>
/// <param name="firstTicket">Far from any number that an earlier coordinator used.</param>
internal sealed class Scheduler(long firstTicket)
{
    private readonly OrderedDictionary<string, SweepJob> _jobs = [];
    private readonly List<NodeState> _nodes = [];
    private readonly Placement _placement = new(firstTicket);
    private readonly ReplayLine _replays = new(-1 - firstTicket);

    /// <summary>In the order in which they came.</summary>
    public IReadOnlyList<NodeState> Nodes => _nodes;

    /// <summary>
    /// Sweeps that are unfinished on disk but could not be opened yet. Their reports stay with the nodes.
    /// </summary>
    public HashSet<string> Expected { get; } = [];

    /// <summary>Set at shutdown: reports are still taken, but no more work is given out.</summary>
    public bool IsStopping { get; set; }

    public SweepJob? Find(string sweep) => _jobs.GetValueOrDefault(sweep);

    /// <summary>Starts a job, or changes what it is to do.</summary>
    public void Follow(SweepJob job, SweepPlan plan, bool retryFailed)
    {
        _jobs[job.Name] = job;
        Expected.Remove(job.Name);
        job.IsCancelled = false;
        job.Follow(plan, retryFailed);
        Dispatch();
    }

    public void Replay(ReplayJob job)
    {
        _replays.Add(job);
        Dispatch();
    }

    public void Cancel(SweepJob job)
    {
        job.IsCancelled = true;
        RecallInactive();
    }

    /// <summary>Forgets a job that is over.</summary>
    public void Remove(SweepJob job) => _jobs.Remove(job.Name);

    /// <summary>A node has joined, or rejoined. It gets work once its first inventory has said what it holds.</summary>
    /// <param name="offer">What it brings.</param>
    /// <param name="send">Delivers an order, unless the node is lost first. Journals call it on their threads.</param>
    public NodeState Admit(Offer offer, Action<RunOrder> send)
    {
        foreach (var job in _jobs.Values)
            job.Forgive(offer.Node);
        _nodes.Add(new NodeState(offer, send));
        return _nodes[^1];
    }

    /// <summary>The node's runs go elsewhere, from their checkpoints.</summary>
    /// <param name="node">No longer a member.</param>
    /// <param name="hasDied">Whether one of its runs may be to blame.</param>
    public void Lose(NodeState node, bool hasDied)
    {
        node.IsLost = true;
        _nodes.Remove(node);
        foreach (var (place, lease) in node.Leases.Index())
            lease.Job?.Lose(lease.Run!, diedUnderIt: hasDied && place < node.Slots);
        _replays.Lose(node, hasDied);
        node.Leases.Clear();
        Dispatch();
    }

    public void Hear(NodeState node, Inventory inventory)
    {
        if (node.IsLost)
            return;

        node.Hear(inventory);
        var leases = node.Leases.ToDictionary(lease => lease.Ticket.Id);
        foreach (var holding in inventory.Holdings)
        {
            if (leases.TryGetValue(holding.Ticket.Id, out var lease))
                Confirm(lease, holding);
            else
                Adopt(node, holding);
        }

        node.Arrange(inventory.Holdings);
        Dispatch();
    }

    /// <summary>A final report is to be repeated until it is acknowledged.</summary>
    public void Record(NodeState node, Report report)
    {
        var ticket = report.Ticket;
        if (report.IsFinal)
            node.Release(ticket);
        _replays.Record(report);

        var job = Find(ticket.Sweep);
        var run = job?.Find(ticket.RunId);
        if (run is not null)
        {
            NoteOrigins(node, job!, run, report);
            job!.Record(run, report);
        }

        if (!report.IsFinal)
        {
            Dispatch();
            return;
        }

        // After a crash, a restart's report can overtake that of the attempt before it. It will be repeated.
        var isEarly = run is { StopAt: > 0 } && ticket.Attempt > run.History.NextAttempt;
        var acknowledge = new Acknowledge(ticket);
        if (job is null && !Expected.Contains(ticket.Sweep))
            node.Send(acknowledge);
        else if (job is { Journal.IsFailing: false } && !isEarly)
            job.Journal.WhenStored(() => node.Send(acknowledge));
        Dispatch();
    }

    /// <summary>A second has passed.</summary>
    public void Tick()
    {
        foreach (var node in Nodes)
            node.Tick();
        foreach (var job in _jobs.Values.Where(job => job.Leased > 0))
        {
            var running = Nodes.Sum(node => node.Running.Count(lease => lease.Job == job));
            job.Progress.Tick(running, wantsMore: job.Waiting.Count + job.Leased > running);
        }

        _replays.Tick();
        RecallInactive();
        Dispatch();
        Fairness.Tick(_jobs.Values, Nodes);
    }

    private static void Confirm(Lease lease, Holding holding)
    {
        lease.IsAwaited = false;
        lease.Cycles = Math.Max(lease.Cycles, holding.Cycles);
        lease.StalledSeconds = holding.StalledSeconds;
        lease.Job?.Progress.Recount(lease.Run!);

        // A recall overtakes an assignment whose checkpoint is still being read.
        if (lease.IsRecalled)
            lease.RepeatRecall();
    }

    private static void NoteOrigins(NodeState node, SweepJob job, RunState run, Report report)
    {
        if (report.Checkpoint is null && report.Ending is null or { Status: AttemptStatus.Failed })
            return;
        foreach (var needed in run.Spec.Programs)
        {
            if (node.Find(needed)?.AsOrigin() is { } origin && job.Origins.Add(origin))
                job.Journal.Put(origin);
        }
    }

    /// <summary>
    /// The node went on with a run while out of touch. It keeps the run, unless others have come as far.
    /// </summary>
    private void Adopt(NodeState node, Holding holding)
    {
        var job = Find(holding.Ticket.Sweep);
        var run = job?.Find(holding.Ticket.RunId);
        var lease = new Lease(holding.Ticket, node, run?.Need.Bytes ?? 0) { Cycles = holding.Cycles };
        node.Leases.Add(lease);
        if (run is { StopAt: > 0 }
            && run.Expects(holding.Ticket.Attempt)
            && holding.Cycles >= run.History.CyclesDone
            && holding.Cycles > (run.Lease?.Cycles ?? -1))
        {
            job!.Grant(run, lease);
        }
        else
        {
            lease.Recall();
        }
    }

    private void RecallInactive()
    {
        foreach (var lease in Nodes.SelectMany(node => node.Leases).Where(lease => lease.Job is { IsActive: false }))
            lease.Recall();
    }

    private void Dispatch()
    {
        if (!IsStopping)
            _placement.Fill(_jobs.Values, _replays.Place(Nodes));
    }
}
