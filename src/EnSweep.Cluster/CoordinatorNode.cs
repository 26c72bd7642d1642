using EnSweep.Experiments.Input;
using EnSweep.Experiments.Sweeps;

namespace EnSweep.Cluster;

/// <summary>The node that schedules runs and stores results. All members may be called from any thread.</summary>
internal sealed class CoordinatorNode : IAsyncDisposable
{
    private readonly NotImplementedException _pending = new();

    /// <summary>HOST:PORT, for workers to join.</summary>
    public string Address => throw _pending;

    /// <summary>Whether the node is up in its cluster.</summary>
    public bool IsReady => throw _pending;

    /// <summary>Of this node's own compute threads.</summary>
    public ComputeCounters Counters => throw _pending;

    /// <summary>Listens for workers, keeps each sweep in a folder of its name, and goes on with the unfinished.</summary>
    /// <exception cref="BadInputException">The directory or the address is in use, or the address needs keys.</exception>
    public static Task<CoordinatorNode> StartAsync(NodeSettings settings, string dataDirectory) => throw new NotImplementedException();

    /// <summary>A one-node cluster that opens no port, for one sweep in exactly this folder.</summary>
    /// <exception cref="BadInputException">Another process is using the folder.</exception>
    public static Task<CoordinatorNode> StartAloneAsync(NodeSettings settings, string folder) => throw new NotImplementedException();

    /// <summary>Returns once the sweep is stored. It attaches to, or extends, an unfinished one of its name.</summary>
    /// <exception cref="BadInputException">A model does not fit the sweep, or its folder is in use.</exception>
    /// <exception cref="IOException">The disk is full.</exception>
    public Task<SweepStatus> SubmitAsync(Sweep sweep) => throw _pending;

    /// <summary>Cheap at any size of sweep.</summary>
    public Task<ClusterStatus> StatusAsync() => throw _pending;

    /// <summary>Returns when a submitted sweep is done or cancelled.</summary>
    /// <exception cref="IOException">On a node that is alone: the disk stayed full. The message is for the user.</exception>
    public Task<SweepStatus> WaitAsync(string name, CancellationToken cancellation) => throw _pending;

    /// <summary>Stops a sweep and keeps its results and checkpoints. Null if there is none of that name.</summary>
    /// <exception cref="IOException">The disk is full.</exception>
    public Task<SweepStatus?> CancelAsync(string name) => throw _pending;

    /// <summary>Brings a sweep's tables, figures and report up to date. Null if there is none of that name.</summary>
    /// <exception cref="IOException">The tables could not be written.</exception>
    public Task<SweepStatus?> PublishAsync(string name) => throw _pending;

    public Task<IReadOnlyList<ShardStatus>> ShardsAsync() => throw _pending;

    /// <summary>Tells a worker to hand its runs over and exit. False if no member has that HOST:PORT.</summary>
    /// <exception cref="BadInputException">The node is the coordinator.</exception>
    public Task<bool> LeaveAsync(string node) => throw _pending;

    /// <summary>Removes a worker at once and for good. False if no member has that HOST:PORT.</summary>
    /// <exception cref="BadInputException">The node is the coordinator.</exception>
    public Task<bool> DownAsync(string node) => throw _pending;

    /// <summary>Stores a last checkpoint of this node's runs and writes the tables. Workers go on computing.</summary>
    public ValueTask DisposeAsync() => throw _pending;
}
