using EnSweep.Cluster.Hosting;
using EnSweep.Input;

namespace EnSweep.Cluster;

/// <summary>The coordinator refused this worker. The message is for the user.</summary>
internal sealed class WorkerRefusedException(string message) : Exception(message);

/// <summary>A node that computes runs and keeps no files. It joins, and rejoins, by itself.</summary>
public sealed class WorkerNode : IAsyncDisposable
{
    private readonly NodeHost _host;

    private WorkerNode(NodeHost host) => _host = host;

    /// <summary>The worker's HOST:PORT.</summary>
    public string Address => _host.Pool.Address;

    /// <summary>Whether the coordinator knows this worker and answers it.</summary>
    public bool IsReady => _host.IsReady;

    public ComputeCounters Counters => _host.Pool.Counters;

    /// <summary>Completes when an operator removes the worker, and fails if the coordinator refuses it.</summary>
    public Task Completion => _host.Completion;

    /// <summary>Returns once the node listens, whether or not the coordinator at HOST:PORT is there yet.</summary>
    /// <exception cref="BadInputException">An address is malformed, in use, or needs keys.</exception>
    public static async Task<WorkerNode> StartAsync(NodeSettings settings, string join)
    {
        var (host, port) = Endpoints.Parse(join);
        Endpoints.Check(settings);
        Endpoints.RequireProtection(settings, host);
        var node = new NodeHost(
            new NodeRole(settings, Coordinator: null, ActorSystems.AddressOf(settings, host, port)));
        await node.Started;
        return new WorkerNode(node);
    }

    /// <summary>Hands the runs over and leaves the cluster, within seconds even if the coordinator is gone.</summary>
    public ValueTask DisposeAsync() => _host.DisposeAsync();
}
