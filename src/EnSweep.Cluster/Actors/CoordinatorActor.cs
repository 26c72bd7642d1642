using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Tools.Singleton;
using EnSweep.Cluster.Coordination;
using EnSweep.Cluster.Wire;
using Membership = Akka.Cluster.Cluster;

namespace EnSweep.Cluster.Actors;

/// <summary>
/// The cluster singleton. It turns messages into calls on the <see cref="Coordinator"/>, which outlives it.
/// </summary>
internal sealed class CoordinatorActor : ReceiveActor, IWithTimers
{
    public const string Name = "coordinator";

    public CoordinatorActor(Coordinator coordinator, IActorRef region)
    {
        coordinator.Send = order => region.Tell(order, ActorRefs.NoSender);

        Receive<Knock>(knock => Sender.Tell(coordinator.Answer(knock), Self));
        Receive<Heartbeat>(
            heartbeat => Sender.Tell(IsMember(Sender) ? coordinator.Hear(heartbeat) : new Rejoin(), Self));
        Receive<Report>(coordinator.Record);
        Receive<Tick>(_ => coordinator.Tick());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static ActorPath PathAt(Address node) => new RootActorPath(node) / "user" / Name / "singleton";

    public static Props Singleton(ActorSystem system, Coordinator coordinator, IActorRef region)
    {
        var singleton = Props.Create(() => new CoordinatorActor(coordinator, region));
        var settings = ClusterSingletonManagerSettings.Create(system).WithRole(Roles.Coordinator);
        return ClusterSingletonManager.Props(singleton, PoisonPill.Instance, settings);
    }

    protected override void PreStart() =>
        Timers.StartPeriodicTimer(nameof(Tick), Tick.Instance, TimeSpan.FromSeconds(1));

    private static bool IsMember(IActorRef agent) => agent.Path.Address is var address
        && (address.HasLocalScope || Membership.Get(Context.System).State.Members.Any(
            member => member.Address == address && member.Status != MemberStatus.Down));
}
