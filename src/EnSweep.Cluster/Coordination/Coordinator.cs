using EnSweep.Cluster.Scheduling;
using EnSweep.Cluster.Wire;
using EnSweep.Programs;
using Microsoft.Extensions.Logging;

namespace EnSweep.Cluster.Coordination;

/// <summary>The scheduler made safe for threads, and the door through which nodes reach it.</summary>
internal sealed class Coordinator
{
    private readonly Lock _gate = new();
    private readonly Scheduler _scheduler;
    private readonly string _engine;
    private readonly ILogger _log;
    private readonly Dictionary<string, string> _nodeAt = [];
    private readonly HashSet<string> _leaving = [];
    private readonly HashSet<string> _downed = [];

    public Coordinator(string engine, ILogger log)
    {
        (_engine, _log) = (engine, log);

        // Below 2⁵³, so that any JSON reader keeps a ticket's number exact.
        _scheduler = new Scheduler(order => Send(order), Random.Shared.NextInt64(1L << 52));
    }

    /// <summary>The way to the runs' entities, set by each actor system in turn.</summary>
    public Action<RunOrder> Send { get; set; } = _ => { };

    /// <summary>
    /// The programs on offer. Where nodes differ in a program's version, the newest node's comes first.
    /// </summary>
    public IReadOnlyList<ProgramIdentity> Programs => Use(scheduler =>
        scheduler.Nodes.Reverse().Where(node => !node.IsLeaving).SelectMany(node => node.Offer.Programs).ToList());

    public T Use<T>(Func<Scheduler, T> call)
    {
        lock (_gate)
            return call(_scheduler);
    }

    public void Use(Action<Scheduler> call)
    {
        lock (_gate)
            call(_scheduler);
    }

    public IMessage Answer(Knock knock)
    {
        if (knock.Engine != _engine)
        {
            var reason = $"The worker has engine {knock.Engine} and the coordinator {_engine}. "
                + "Their results could differ: run the same release of ensweep on every node.";
            _log.NodeRefused(knock.Address, reason);
            return new Refused(reason);
        }

        lock (_gate)
        {
            _nodeAt[knock.Address] = knock.Node;
            return AnswerTo(knock.Node);
        }
    }

    public IMessage Hear(Heartbeat heartbeat)
    {
        var offer = heartbeat.Offer;
        lock (_gate)
        {
            if (!_downed.Contains(offer.Node) && _scheduler.Hear(heartbeat) && offer.Slots > 0)
                _log.NodeJoined(offer.Address, offer.Slots);
            if (!_scheduler.IsDeaf(offer.Node))
                return AnswerTo(offer.Node);
            _log.NodeDeaf(offer.Address);
            return new Rejoin();
        }
    }

    public void Record(Report report)
    {
        lock (_gate)
            _scheduler.Record(report);
    }

    public void Tick()
    {
        foreach (var node in Use(scheduler => scheduler.Tick()))
        {
            if (node.IsLeaving)
                _log.NodeLeft(node.Offer.Address);
            else
                _log.NodeLost(node.Offer.Address);
        }
    }

    /// <summary>Tells the node at this address to go, whenever it is next heard from.</summary>
    /// <param name="address">HOST:PORT.</param>
    /// <param name="atOnce">Whether to give its runs to others without waiting for it to hand them over.</param>
    public void Dismiss(string address, bool atOnce)
    {
        lock (_gate)
        {
            if (!_nodeAt.TryGetValue(address, out var node))
                return;
            (atOnce ? _downed : _leaving).Add(node);
            if (atOnce)
                _scheduler.Dismiss(node);
        }
    }

    private IMessage AnswerTo(string node) =>
        _leaving.Contains(node) || _downed.Contains(node) ? new Dismissed() : new Welcome();
}
