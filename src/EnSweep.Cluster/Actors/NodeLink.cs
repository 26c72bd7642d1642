using System.Collections.Concurrent;
using Akka.Actor;
using EnSweep.Cluster.Coordination;
using EnSweep.Cluster.Lanes;
using EnSweep.Cluster.Scheduling;
using EnSweep.Cluster.Wire;

namespace EnSweep.Cluster.Actors;

/// <summary>The coordinator's end of a node's lane, for as long as the node is a member.</summary>
internal sealed class NodeLink : ILaneEnd
{
    // The scheduler gives a node two tickets a slot at most, which bounds this.
    private readonly ConcurrentQueue<RunOrder> _orders = new();
    private readonly Coordinator _coordinator;
    private readonly IActorRef _runs;

    public NodeLink(Coordinator coordinator, IActorRef runs, Offer offer, int shard, Func<NodeLink, IActorRef> openLane)
    {
        (_coordinator, _runs, Shard) = (coordinator, runs, shard);
        Node = coordinator.Admit(offer, TellEntity);
        Lane = openLane(this);
    }

    /// <summary>Where the entities of its runs live. A later node takes the shard over.</summary>
    public int Shard { get; }

    public NodeState Node { get; }

    public IActorRef Lane { get; }

    public Action Wake { private get; set; } = () => { };

    public void Post(RunOrder order)
    {
        _orders.Enqueue(order);
        Wake();
    }

    public void Record(Report report) => _coordinator.Use(scheduler => scheduler.Record(Node, report));

    public IMessage? Next() => _orders.TryDequeue(out var order) ? order : null;

    public void Take(IMessage message)
    {
        if (message is Inventory inventory)
            _coordinator.Use(scheduler => scheduler.Hear(Node, inventory));
        if (message is Report report)
        {
            // The entity must have the report before it gets the acknowledgement.
            TellEntity(report);
            Record(report);
        }
    }

    private void TellEntity(RunMessage message) => _runs.Tell(new RunMail(this, message), ActorRefs.NoSender);
}
