using Akka.Cluster.Sharding;

namespace EnSweep.Cluster.Actors;

/// <summary>
/// Runs are sharded entities, with a shard for each node. All shards live on the coordinator, because Akka gives a node
/// no shard until it is up, and moves no node up while another is dying.
/// </summary>
internal static class RunSharding
{
    private const char Separator = '_';

    /// <returns>The region, which routes any <see cref="RunEnvelope"/>.</returns>
    public static Task<IActorRef> StartAsync(ActorSystem system, Timeouts timeouts) =>
        ClusterSharding.Get(system).StartAsync(
            "runs",
            Props.Create(() => new RunEntity(timeouts)),
            ClusterShardingSettings.Create(system).WithRole(Roles.Coordinator),
            new Routing());

    /// <summary>How many entities live in each node's shard.</summary>
    public static async Task<List<ShardStatus>> SurveyAsync(IActorRef region, List<NodeLink> links, Timeouts timeouts)
    {
        var shards = await region.Ask<ShardRegionStats>(GetShardRegionStats.Instance, timeouts.LocalAnswer);
        return links.ConvertAll(link => new ShardStatus(
            link.Node.Offer.Address, $"{link.Shard}", shards.Stats.GetValueOrDefault($"{link.Shard}")));
    }

    private sealed class Routing : IMessageExtractor
    {
        // A node that rejoins brings its tickets along, while their old entities may still be stopping.
        public string? EntityId(object message) => message is RunEnvelope(var link, var about)
            ? $"{link.Shard}{Separator}{link.Channel.Path.Uid}{Separator}{about.Ticket.Id}"
            : null;

        public object EntityMessage(object message) => message;

        public string? ShardId(object message) => EntityId(message) is { } entity ? ShardId(entity, message) : null;

        public string ShardId(string entityId, object? messageHint = null) => entityId[..entityId.IndexOf(Separator)];
    }
}
