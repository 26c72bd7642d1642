using Akka.Cluster;
using Akka.Cluster.Tools.Singleton;
using EnSweep.Cluster.Channels;
using EnSweep.Cluster.Coordination;
using EnSweep.Cluster.Scheduling;
using Membership = Akka.Cluster.Cluster;

namespace EnSweep.Cluster.Actors;

/// <summary>
/// The cluster singleton. It keeps a link to each member, and tells the <see cref="Coordinator"/> which nodes have
/// joined and left.
/// </summary>
internal sealed class CoordinatorActor : ReceiveActor, IWithTimers
{
    public const string Name = "coordinator";

    private readonly Membership _cluster = Membership.Get(Context.System);
    private readonly HashSet<UniqueAddress> _members = [];
    private readonly Dictionary<UniqueAddress, NodeLink> _links = [];
    private readonly Coordinator _coordinator;
    private readonly IActorRef _runs;

    public CoordinatorActor(Coordinator coordinator, IActorRef runs)
    {
        _coordinator = coordinator;
        _runs = runs;

        Receive<ClusterEvent.IMemberEvent>(change => OnMemberChanged(change.Member));
        Receive<JoinRequest>(request => Sender.Tell(coordinator.Answer(request), Self));
        Receive<Heartbeat>(Answer);
        Receive<Terminated>(failed => Unlink(
            _links.Single(link => link.Value.Channel.Equals(failed.ActorRef)).Key, coordinator.Disconnect));
        Receive<Tick>(_ => coordinator.Tick());
        Receive<ListShards>(_ =>
            RunSharding.SurveyAsync(runs, [.. _links.Values], coordinator.Timeouts).PipeTo(Sender));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static ActorPath PathAt(Address node) => new RootActorPath(node) / "user" / Name / "singleton";

    public static Props Singleton(ActorSystem system, Coordinator coordinator, IActorRef runs)
    {
        var singleton = Props.Create(() => new CoordinatorActor(coordinator, runs));
        var settings = ClusterSingletonManagerSettings.Create(system).WithRole(Roles.Coordinator);
        return ClusterSingletonManager.Props(singleton, PoisonPill.Instance, settings);
    }

    protected override void PreStart()
    {
        _cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, Timeouts.SchedulerTick);
    }

    protected override void PostStop()
    {
        _cluster.Unsubscribe(Self);
        foreach (var link in _links.Values)
            _coordinator.Disconnect(link.Node);
    }

    // A failed channel is stopped. The node's next heartbeat gets a new one, which makes the node rejoin.
    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Stop);

    /// <summary>Acts at once on a join or a downing, because under churn the members may never agree.</summary>
    private void OnMemberChanged(Member member)
    {
        if (member.Status is not (MemberStatus.Down or MemberStatus.Exiting or MemberStatus.Removed))
            _members.Add(member.UniqueAddress);
        else if (_members.Remove(member.UniqueAddress))
            Unlink(member.UniqueAddress, _coordinator.Lose);
    }

    private void Answer(Heartbeat heartbeat)
    {
        var isLocal = Sender.Path.Address.HasLocalScope;
        var member = new UniqueAddress(isLocal ? _cluster.SelfAddress : Sender.Path.Address, heartbeat.Uid);
        if (_coordinator.IsDismissed(heartbeat.Offer.Node))
        {
            Sender.Tell(new Dismissed(), Self);
        }
        else if (_members.Contains(member))
        {
            var link = _links.GetValueOrDefault(member) ?? (_links[member] = Link(heartbeat.Offer, isLocal));
            link.Channel.Tell(new Channel.Connect(Sender.Path / NodeAgent.ChannelName));
            Sender.Tell(new Linked(), link.Channel);
        }
        else
        {
            Sender.Tell(new Rejoin(), Self);
        }
    }

    private NodeLink Link(Offer offer, bool isLocal)
    {
        var shard = Enumerable.Range(0, _links.Count + 1).Except(_links.Values.Select(link => link.Shard)).First();
        return new(_coordinator, _runs, offer, shard, end => Context.Watch(Context.ActorOf(Channel.For(end, isLocal))));
    }

    private void Unlink(UniqueAddress member, Action<NodeState> tell)
    {
        if (!_links.Remove(member, out var link))
            return;
        Context.Stop(Context.Unwatch(link.Channel));
        tell(link.Node);
    }

    /// <summary>Asks for a list of <see cref="ShardStatus"/>.</summary>
    public sealed record ListShards;
}
