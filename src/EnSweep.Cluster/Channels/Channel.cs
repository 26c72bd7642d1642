namespace EnSweep.Cluster.Channels;

/// <summary>
/// One side of the channel between a node and the coordinator. Each message arrives once and in order. A channel that
/// fails cannot recover, so its parent must end the session.
/// </summary>
internal abstract class Channel : ReceiveActor
{
    private static readonly Waking Woken = new();

    protected Channel(IChannelEndpoint end)
    {
        var self = Self;
        end.Wake = () => self.Tell(Woken, ActorRefs.NoSender);
        Receive<Waking>(_ => Pump());
    }

    public static Props For(IChannelEndpoint end, bool isLocal) =>
        isLocal ? Props.Create(() => new LocalChannel(end)) : Props.Create(() => new RemoteChannel(end));

    /// <summary>Sends as much as there is room for.</summary>
    protected abstract void Pump();

    /// <summary>Says where the other side is. It must be repeated, because the network may lose it.</summary>
    public sealed record Connect(ActorPath Peer);

    private sealed record Waking;
}
