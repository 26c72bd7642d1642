using EnSweep.Experiments.Input;

namespace EnSweep.Cluster;

/// <summary>The coordinator will not have this worker. The message is for the user.</summary>
internal sealed class WorkerRefusedException(string message) : Exception(message);

/// <summary>A node that computes runs and keeps no files. It joins, and rejoins, by itself.</summary>
internal sealed class WorkerNode : IAsyncDisposable
{
    private readonly NotImplementedException _pending = new();

    /// <summary>HOST:PORT.</summary>
    public string Address => throw _pending;

    /// <summary>Whether the coordinator knows this worker and answers it.</summary>
    public bool IsReady => throw _pending;

    public ComputeCounters Counters => throw _pending;

    /// <summary>
    /// Ends when an operator has removed the worker, or faults with a <see cref="WorkerRefusedException"/>. Dispose then.
    /// </summary>
    public Task Completion => throw _pending;

    /// <summary>Returns once the node listens, whether or not the coordinator at HOST:PORT is there yet.</summary>
    /// <exception cref="BadInputException">An address is malformed, in use, or needs keys.</exception>
    public static Task<WorkerNode> StartAsync(NodeSettings settings, string join) => throw new NotImplementedException();

    /// <summary>Hands the runs over and leaves the cluster, within seconds even if the coordinator is gone.</summary>
    public ValueTask DisposeAsync() => throw _pending;
}
