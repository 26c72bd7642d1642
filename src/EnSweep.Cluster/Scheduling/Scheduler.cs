using EnSweep.Cluster.Wire;
using EnSweep.Experiments.Runs;

namespace EnSweep.Cluster.Scheduling;

/// <summary>
/// Keeps track of which node holds which run. It has no threads, clock or files of its own: messages and ticks go in,
/// orders and writes come out. So the tests can put it through any order of events.
/// </summary>
/// <param name="send">Delivers an order, or loses it. Journals call it from their own threads.</param>
/// <param name="firstTicket">Far from any number that an earlier coordinator used.</param>
internal sealed class Scheduler(Action<RunOrder> send, long firstTicket)
{
    /// <summary>After this many ticks without a heartbeat, a node's runs go elsewhere.</summary>
    public const int Patience = 8;

    private readonly OrderedDictionary<string, SweepJob> _jobs = [];
    private readonly OrderedDictionary<string, NodeState> _nodes = [];
    private readonly Placement _placement = new(firstTicket);

    /// <summary>In the order in which they came.</summary>
    public IReadOnlyList<NodeState> Nodes => _nodes.Values;

    /// <summary>
    /// Sweeps that are unfinished on disk but could not be opened yet. Their reports stay with the nodes.
    /// </summary>
    public HashSet<string> Expected { get; } = [];

    /// <summary>Set at shutdown: reports are still taken, but no more work is given out.</summary>
    public bool IsStopping { get; set; }

    public SweepJob? Find(string sweep) => _jobs.GetValueOrDefault(sweep);

    /// <summary>Whether the way to the node seems broken in one direction. A new actor system gets a new one.</summary>
    public bool IsDeaf(string node) => _nodes.GetValueOrDefault(node)?.Misses >= 2;

    /// <summary>Starts a job, or changes what it is to do.</summary>
    public void Follow(SweepJob job, SweepPlan plan, bool retryFailed)
    {
        _jobs[job.Name] = job;
        Expected.Remove(job.Name);
        job.IsCancelled = false;
        job.Follow(plan, retryFailed);
        Dispatch();
    }

    public void Cancel(SweepJob job)
    {
        job.IsCancelled = true;
        RecallInactive();
    }

    /// <summary>Forgets a job that is over.</summary>
    public void Remove(SweepJob job) => _jobs.Remove(job.Name);

    /// <returns>Whether the node is new, or back after being given up.</returns>
    public bool Hear(Heartbeat heartbeat)
    {
        var isNew = !_nodes.TryGetValue(heartbeat.Offer.Node, out var node);
        node ??= Add(heartbeat);
        var hasRejoined = node.Offer.Shard != heartbeat.Offer.Shard;
        node.Hear(heartbeat);

        var unlisted = node.Leases.ToDictionary(lease => lease.Ticket.Id);
        foreach (var holding in heartbeat.Holdings)
        {
            if (unlisted.Remove(holding.Ticket.Id, out var lease))
                Confirm(lease, holding);
            else
                Adopt(node, holding);
        }

        // An order may still be on its way, unless it went to an actor system that is no more.
        var lost = unlisted.Values.Where(lease => hasRejoined || lease.Unlisted > Patience).ToList();
        lost.ForEach(lease => Drop(lease, diedUnderIt: false));
        node.Misses = hasRejoined ? 0 : node.Misses + Math.Sign(lost.Count);
        node.Arrange(heartbeat.Holdings);
        Dispatch();
        return isNew;
    }

    public void Record(Report report)
    {
        var ticket = report.Ticket;
        if (report.IsFinal)
            _nodes.GetValueOrDefault(report.Node)?.Release(ticket);

        var job = Find(ticket.Sweep);
        var run = job?.Find(ticket.RunId);
        if (run is not null)
        {
            NoteOrigins(job!, run, report);
            job!.Record(run, report);
        }

        if (!report.IsFinal)
        {
            Dispatch();
            return;
        }

        // After a crash, a restart's report can overtake that of the attempt before it. The node will repeat it.
        var isEarly = run is { StopAt: > 0 } && ticket.Attempt > run.History.NextAttempt;
        var acknowledge = new Acknowledge(report.Shard, ticket);
        if (job is null && !Expected.Contains(ticket.Sweep))
            send(acknowledge);
        else if (job is { Journal.IsFailing: false } && !isEarly)
            job.Journal.WhenStored(() => send(acknowledge));
        Dispatch();
    }

    /// <summary>A second has passed.</summary>
    /// <returns>The nodes given up for their silence.</returns>
    public List<NodeState> Tick()
    {
        foreach (var node in Nodes)
            node.Tick();
        var silent = Nodes.Where(node => node.Silence > Patience).ToList();
        foreach (var node in silent)
            Lose(node, hasDied: !node.IsLeaving);

        foreach (var job in _jobs.Values.Where(job => job.Leased > 0))
        {
            var running = Nodes.Sum(node => node.Running.Count(lease => lease.Job == job));
            job.Progress.Tick(running, wantsMore: job.Waiting.Count + job.Leased > running);
        }

        RecallInactive();
        Dispatch();
        Fairness.Tick(_jobs.Values, Nodes);
        return silent;
    }

    /// <summary>An operator has downed the node, which is no run's fault.</summary>
    public void Dismiss(string node)
    {
        if (_nodes.GetValueOrDefault(node) is { } dismissed)
            Lose(dismissed, hasDied: false);
        Dispatch();
    }

    private static void Confirm(Lease lease, Holding holding)
    {
        (lease.Unlisted, lease.IsAwaited, lease.Cycles) = (0, false, Math.Max(lease.Cycles, holding.Cycles));
        lease.Job?.Progress.Recount(lease.Run!);
        if (lease.IsRecalled)
            lease.RepeatRecall();
    }

    private static void Drop(Lease lease, bool diedUnderIt)
    {
        lease.Node.Leases.Remove(lease);
        lease.Job?.Lose(lease.Run!, diedUnderIt);
    }

    private NodeState Add(Heartbeat first)
    {
        // Two processes cannot share an address, so there is no need to wait for the earlier one.
        if (Nodes.FirstOrDefault(node => node.Offer.Address == first.Offer.Address) is { } predecessor)
            Lose(predecessor, hasDied: !predecessor.IsLeaving);
        foreach (var job in _jobs.Values)
            job.Forgive(first.Offer.Node);
        return _nodes[first.Offer.Node] = new NodeState(first, send);
    }

    /// <summary>
    /// The node went on with a run while out of touch. It keeps the run, unless others have come as far.
    /// </summary>
    private void Adopt(NodeState node, Holding holding)
    {
        var lease = new Lease(holding.Ticket, node) { Cycles = holding.Cycles };
        node.Leases.Add(lease);
        if (Find(holding.Ticket.Sweep) is { } job
            && job.Find(holding.Ticket.RunId) is { StopAt: > 0 } run
            && run.Expects(holding.Ticket.Attempt)
            && holding.Cycles >= run.History.CyclesDone
            && holding.Cycles > (run.Lease?.Cycles ?? -1))
        {
            job.Grant(run, lease);
        }
        else
        {
            lease.Recall();
        }
    }

    private void Lose(NodeState node, bool hasDied)
    {
        _nodes.Remove(node.Offer.Node);
        foreach (var (place, lease) in node.Leases.Index().ToList())
            Drop(lease, diedUnderIt: hasDied && place < node.Slots);
    }

    private void RecallInactive()
    {
        foreach (var lease in Nodes.SelectMany(node => node.Leases).Where(lease => lease.Job is { IsActive: false }))
            lease.Recall();
    }

    private void Dispatch()
    {
        if (!IsStopping)
            _placement.Fill(_jobs.Values, Nodes);
    }

    private void NoteOrigins(SweepJob job, RunState run, Report report)
    {
        var hasResult = report.Checkpoint is not null || report.Ending is { Status: not AttemptStatus.Failed };
        if (!hasResult || _nodes.GetValueOrDefault(report.Node) is not { } node)
            return;
        foreach (var needed in run.Spec.Programs)
        {
            if (node.Find(needed)?.AsOrigin() is { } origin && job.Origins.Add(origin))
                job.Journal.Put(origin);
        }
    }
}
