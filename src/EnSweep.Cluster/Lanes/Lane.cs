using Akka.Actor;

namespace EnSweep.Cluster.Lanes;

/// <summary>
/// One side of a lane, in which each message arrives once and in order. A lane that fails cannot be mended: its
/// parent must give the session up.
/// </summary>
internal abstract class Lane : ReceiveActor
{
    private static readonly Waking Woken = new();

    protected Lane(ILaneEnd end)
    {
        var self = Self;
        end.Wake = () => self.Tell(Woken, ActorRefs.NoSender);
        Receive<Waking>(_ => Pump());
    }

    public static Props For(ILaneEnd end, bool isLocal) =>
        isLocal ? Props.Create(() => new LocalLane(end)) : Props.Create(() => new RemoteLane(end));

    /// <summary>Sends as much as there is room for.</summary>
    protected abstract void Pump();

    /// <summary>Says where the other side is. To be repeated, since the network may lose the first approach.</summary>
    public sealed record Connect(ActorPath Peer);

    private sealed record Waking;
}
