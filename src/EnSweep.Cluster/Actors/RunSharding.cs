using System.Collections.Immutable;
using Akka.Actor;
using Akka.Cluster.Sharding;
using EnSweep.Cluster.Compute;
using EnSweep.Cluster.Hosting;
using EnSweep.Cluster.Wire;

namespace EnSweep.Cluster.Actors;

/// <summary>A node's first message to its own shard. It comes back once the shard lives there.</summary>
internal sealed record Claim(string Shard);

/// <summary>
/// Runs are sharded entities, and each node has one shard. Runs differ a hundredfold in cost and nodes in size, so
/// the scheduler names the shard of each run: a hash would leave cores idle.
/// </summary>
internal static class RunSharding
{
    private const string TypeName = "runs";
    private const char Separator = '_';

    /// <summary>
    /// A name for a node's shard. It is new each time, so that no stale order reaches a new actor system.
    /// </summary>
    public static string NewShard() => Guid.NewGuid().ToString("N")[..12];

    /// <returns>The node's region, which routes any <see cref="RunOrder"/>.</returns>
    public static Task<IActorRef> StartAsync(ActorSystem system, ComputePool pool, string shard, bool isCoordinator)
    {
        var sharding = ClusterSharding.Get(system);

        // Sharding's own coordinator lives and dies with ours, so its state is of no use elsewhere. The role keeps it
        // on that node, where no unreachable worker can hold up a write. Workers run no replicator at all.
        var common = ClusterShardingSettings.Create(system);
        var settings = isCoordinator
            ? common.WithRole(Roles.Coordinator).WithStateStoreMode(StateStoreMode.DData)
            : common.WithStateStoreMode(StateStoreMode.Persistence);
        var entity = Props.Create(() => new RunEntity(pool, shard));
        return sharding.StartAsync(TypeName, entity, settings, new Routing(), new FirstToAsk(), PoisonPill.Instance);
    }

    /// <summary>What a node's region says of its shards. Nothing if it does not answer in time.</summary>
    public static async Task<IEnumerable<ShardStatus>> SurveyAsync(ActorSystem system, Address node)
    {
        try
        {
            var region = system.ActorSelection(new RootActorPath(node) / "system" / "sharding" / TypeName);
            var shards = await region.Ask<ShardRegionStats>(GetShardRegionStats.Instance, TimeSpan.FromSeconds(4));
            return shards.Stats.Select(shard => new ShardStatus(Endpoints.Of(node), shard.Key, shard.Value));
        }
        catch (AskTimeoutException)
        {
            return [];
        }
    }

    private sealed class Routing : IMessageExtractor
    {
        public string? EntityId(object message) => message switch
        {
            RunOrder order => $"{order.Shard}{Separator}{order.Ticket.RunId}{Separator}{order.Ticket.Id}",
            Claim claim => $"{claim.Shard}{Separator}",
            _ => null,
        };

        public object EntityMessage(object message) => message;

        public string? ShardId(object message) => EntityId(message) is { } entity ? ShardId(entity, message) : null;

        public string ShardId(string entityId, object? messageHint = null) => entityId[..entityId.IndexOf(Separator)];
    }

    /// <summary>A shard goes to the region that asks first, which is its own node's, and never moves.</summary>
    private sealed class FirstToAsk : IShardAllocationStrategy
    {
        // Sharding itself asks for a new home for a departed node's shard. That needs none, so it gets no answer.
        public Task<IActorRef> AllocateShard(
            IActorRef requester,
            string shardId,
            IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations) =>
            currentShardAllocations.ContainsKey(requester)
                ? Task.FromResult(requester)
                : new TaskCompletionSource<IActorRef>().Task;

        public Task<IImmutableSet<string>> Rebalance(
            IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations,
            IImmutableSet<string> rebalanceInProgress) =>
            Task.FromResult<IImmutableSet<string>>([]);
    }
}
