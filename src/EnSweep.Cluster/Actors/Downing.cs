using Akka.Cluster;
using Membership = Akka.Cluster.Cluster;

namespace EnSweep.Cluster.Actors;

/// <summary>
/// Akka's downing provider. Only the coordinator downs nodes: the workers that it cannot reach. Nobody else writes
/// results, so it need not wait for the cluster to settle.
/// </summary>
internal sealed class Downing(ActorSystem system, Membership cluster) : IDowningProvider
{
    public Props? DowningActorProps => cluster.SelfRoles.Contains(Roles.Coordinator)
        ? Props.Create<DowningActor>(cluster, system.Settings.Config.GetTimeSpan("ensweep.downing-grace"))
        : null;

    public TimeSpan DownRemovalMargin => TimeSpan.Zero;

    private sealed class DowningActor : ReceiveActor, IWithTimers
    {
        public DowningActor(Membership cluster, TimeSpan grace)
        {
            Receive<ClusterEvent.UnreachableMember>(
                lost => Timers.StartSingleTimer(lost.Member.UniqueAddress, lost.Member, grace),
                lost => lost.Member.HasRole(Roles.Worker));
            Receive<ClusterEvent.ReachableMember>(back => Timers.Cancel(back.Member.UniqueAddress));
            Receive<ClusterEvent.MemberRemoved>(gone => Timers.Cancel(gone.Member.UniqueAddress));
            Receive<Member>(worker => cluster.Down(worker.Address));
            cluster.Subscribe(
                Self,
                ClusterEvent.InitialStateAsEvents,
                typeof(ClusterEvent.IReachabilityEvent),
                typeof(ClusterEvent.MemberRemoved));
        }

        public ITimerScheduler Timers { get; set; } = null!;
    }
}
