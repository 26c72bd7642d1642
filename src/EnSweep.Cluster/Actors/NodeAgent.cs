using Akka.Actor;
using EnSweep.Cluster.Compute;
using EnSweep.Cluster.Wire;
using Membership = Akka.Cluster.Cluster;

namespace EnSweep.Cluster.Actors;

/// <summary>
/// A node's voice. It knocks, joins, claims its shard, and from then on sends heartbeats and its runs' reports. Both
/// go through this one actor, so no heartbeat that lists a ticket can follow that ticket's final report.
/// </summary>
internal sealed class NodeAgent : ReceiveActor, IWithTimers
{
    public const string Name = "agent";
    public const string Path = $"/user/{Name}";

    /// <summary>Seconds that the coordinator may leave a member without an answer.</summary>
    private const int Patience = 10;

    /// <summary>Joining takes longer while the cluster is still deciding about an unreachable member.</summary>
    private const int JoiningPatience = 30;

    private readonly ComputePool _pool;
    private readonly Session _session;
    private readonly IActorRef _region;
    private readonly bool _isLocal;
    private IActorRef _coordinator = ActorRefs.Nobody;
    private int _silence;

    public NodeAgent(ComputePool pool, Session session, IActorRef region, string engine)
    {
        (_pool, _session, _region) = (pool, session, region);
        _isLocal = session.Coordinator == Membership.Get(Context.System).SelfAddress;

        var knock = new Knock(pool.Node, session.Offer.Address, engine);
        Receive<Tick>(_ => Context.ActorSelection(CoordinatorActor.PathAt(session.Coordinator)).Tell(knock, Self));
        Receive<Welcome>(_ => Join());
        Receive<IMessage>(session.End, answer => answer is Refused or Dismissed);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => TickEvery(TimeSpan.FromMilliseconds(_isLocal ? 100 : 500));

    // Also called when the actor fails: a new actor system then begins the join afresh.
    protected override void PostStop() => _session.End(new Rejoin());

    private void Join()
    {
        _coordinator = Sender;
        _session.Answer();
        if (!_isLocal)
            Membership.Get(Context.System).Join(_session.Coordinator);
        Become(Joining);
        TickEvery(TimeSpan.FromSeconds(1));
    }

    private void Joining()
    {
        Receive<Tick>(_ =>
        {
            _region.Tell(new Claim(_session.Offer.Shard), Self);
            GiveUpAfter(JoiningPatience);
        });
        Receive<Claim>(_ =>
        {
            _silence = 0;
            foreach (var ticket in _pool.Tickets())
                _region.Tell(new Reattach(_session.Offer.Shard, ticket), Self);
            Become(Working);
            TickEvery(TimeSpan.FromSeconds(1));
        });
    }

    private void Working()
    {
        Receive<Tick>(_ =>
        {
            _coordinator.Tell(
                new Heartbeat(_session.Offer, _pool.Holdings(), _pool.Counters.Cycles, _pool.IsClosed), Self);
            GiveUpAfter(Patience);
        });
        Receive<Report>(report => _coordinator.Tell(report, Self));
        Receive<Welcome>(_ =>
        {
            _silence = 0;
            _session.Join();
        });
        Receive<IMessage>(_session.End, answer => answer is Rejoin or Dismissed);
    }

    private void GiveUpAfter(int seconds)
    {
        if (++_silence > seconds && !_isLocal)
            _session.End(new Rejoin());
    }

    private void TickEvery(TimeSpan interval)
    {
        Self.Tell(Tick.Instance);
        Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, interval);
    }
}
