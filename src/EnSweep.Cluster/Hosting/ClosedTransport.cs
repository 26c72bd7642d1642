using Akka.Configuration;
using Akka.Remote.Transport;

namespace EnSweep.Cluster.Hosting;

/// <summary>Gives a one-node cluster an address, without a socket through which others could join.</summary>
internal sealed class ClosedTransport : Transport
{
    public ClosedTransport(ActorSystem system, Config config)
    {
        System = system;
        Config = config;
        SchemeIdentifier = "closed";
    }

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen()
    {
        var address = new Address(SchemeIdentifier, System.Name, "local", 0);
        return Task.FromResult((address, new TaskCompletionSource<IAssociationEventListener>()));
    }

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<AssociationHandle> Associate(Address remoteAddress) =>
        Task.FromException<AssociationHandle>(new InvalidAssociationException("This node has no network."));

    public override Task<bool> Shutdown() => Task.FromResult(true);
}
