using EnSweep.Cluster.Channels;
using Membership = Akka.Cluster.Cluster;

namespace EnSweep.Cluster.Actors;

/// <summary>
/// Joins a node to the cluster and opens its channel. Then each heartbeat asks whether the node is still a member,
/// because a node that is cut off cannot learn that from Akka's gossip.
/// </summary>
internal sealed class NodeAgent : ReceiveActor, IWithTimers
{
    public const string Name = "agent", ChannelName = "lane";
    public const string Path = $"/user/{Name}";

    private readonly Membership _cluster = Membership.Get(Context.System);
    private readonly Session _session;
    private readonly Timeouts _timeouts;
    private readonly ActorSelection _coordinator;
    private readonly IActorRef _channel;
    private TimeSpan _interval, _silence;

    public NodeAgent(Session session, NodeSettings settings)
    {
        _session = session;
        _timeouts = settings.Timeouts;
        _coordinator = Context.ActorSelection(CoordinatorActor.PathAt(session.Coordinator));
        _channel = Context.ActorOf(Channel.For(session.Outbox, IsLocal), ChannelName);

        var request = new JoinRequest(session.Offer.Node, session.Offer.Address, settings.Engine);
        Receive<Tick>(_ => _coordinator.Tell(request, Self));
        Receive<Welcome>(_ => Join());
        Receive<IMessage>(session.End, answer => answer is Refused or Dismissed);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private bool IsLocal => _session.Coordinator == _cluster.SelfAddress;

    protected override void PreStart() =>
        TickEvery(IsLocal ? _timeouts.TimerResolution : _timeouts.HeartbeatInterval / 2);

    // This also runs when the actor or its channel fails. The node then starts a new actor system.
    protected override void PostStop() => _session.End(new Rejoin());

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Escalate);

    private void Join()
    {
        _session.Answer();
        if (!IsLocal)
            _cluster.Join(_session.Coordinator);
        Become(Joining);
        TickEvery(2 * _timeouts.TimerResolution);
    }

    private void Joining()
    {
        Receive<Tick>(_ => SendHeartbeat(_timeouts.Join));
        Receive<Linked>(_ =>
        {
            var peer = Sender;
            Become(() => Working(peer));
            Connect(peer);
            _session.Join();
            TickEvery(_timeouts.HeartbeatInterval);
        });
        Receive<Dismissed>(_session.End);
    }

    private void Working(IActorRef peer)
    {
        Receive<Tick>(_ =>
        {
            SendHeartbeat(_timeouts.Silence);
            _session.Outbox.SendInventory();
        });
        Receive<Linked>(_ => Connect(peer), _ => Sender.Equals(peer));
        Receive<Linked>(_ => _session.End(new Rejoin()));
        Receive<IMessage>(_session.End, answer => answer is Rejoin or Dismissed);
    }

    private void Connect(IActorRef peer)
    {
        _silence = TimeSpan.Zero;
        _channel.Tell(new Channel.Connect(peer.Path));
    }

    private void SendHeartbeat(TimeSpan timeout)
    {
        _coordinator.Tell(new Heartbeat(_session.Offer, _cluster.SelfUniqueAddress.Uid), Self);
        _silence += _interval;
        if (_silence > timeout && !IsLocal)
            _session.End(new Rejoin());
    }

    private void TickEvery(TimeSpan interval)
    {
        _interval = interval;
        Self.Tell(Tick.Instance);
        Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, interval);
    }
}
