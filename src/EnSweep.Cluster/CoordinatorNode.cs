using Akka.Actor;
using Akka.Cluster;
using EnSweep.Cluster.Actors;
using EnSweep.Cluster.Coordination;
using EnSweep.Cluster.Hosting;
using EnSweep.Experiments.Sweeps;
using EnSweep.Input;
using EnSweep.Storage.Ledgers;
using EnSweep.Storage.Locks;

namespace EnSweep.Cluster;

/// <summary>The node that schedules runs and stores results. All members may be called from any thread.</summary>
internal sealed class CoordinatorNode : IAsyncDisposable
{
    private readonly NodeRole _role;
    private readonly Coordinator _coordinator;
    private readonly SweepDirectory _sweeps;
    private readonly IDisposable _lock;
    private NodeHost _host = null!;

    private CoordinatorNode(NodeSettings settings, Func<string, string> folderOf, IDisposable folderLock, bool isAlone)
    {
        var log = settings.Logging.CreateLogger(Log.Category);
        _coordinator = new Coordinator(settings, log);
        _sweeps = new SweepDirectory(folderOf, _coordinator, log);
        Replays = new ReplayDesk(_coordinator);
        _role = new NodeRole(settings, _coordinator, IsAlone: isAlone);
        _lock = folderLock;
    }

    /// <summary>HOST:PORT, for workers to join.</summary>
    public string Address => _host.Pool.Address;

    public ReplayDesk Replays { get; }

    /// <summary>Whether the node is up in its cluster.</summary>
    public bool IsReady => _host.IsReady;

    /// <summary>Of this node's own compute threads.</summary>
    public ComputeCounters Counters => _host.Pool.Counters;

    /// <summary>What the nodes were doing since this one started.</summary>
    public IReadOnlyList<Stint> Stints => _coordinator.Stints;

    /// <summary>The present actor system. Null while it is being replaced.</summary>
    public Incarnation? Incarnation => _host.Current;

    /// <summary>
    /// Listens for workers, keeps each sweep in a folder of its name, and goes on with the unfinished.
    /// </summary>
    /// <exception cref="BadInputException">
    /// The directory or the address is in use, or the address needs keys.
    /// </exception>
    public static async Task<CoordinatorNode> StartAsync(NodeSettings settings, string dataDirectory)
    {
        Endpoints.Check(settings);
        var folderLock = FolderLock.Take(dataDirectory);
        var node = new CoordinatorNode(settings, name => Path.Combine(dataDirectory, name), folderLock, isAlone: false);
        try
        {
            // Workers may bring reports as soon as the node listens, so the sweeps must be known by then.
            await Blocking.Run(() => node._sweeps.Resume(dataDirectory));
            node._host = new NodeHost(node._role);
            await node._host.Started;
            return node;
        }
        catch
        {
            await node._sweeps.DisposeAsync();
            node._lock.Dispose();
            throw;
        }
    }

    /// <summary>A one-node cluster that opens no port, for one sweep in exactly this folder.</summary>
    /// <exception cref="BadInputException">Another process is using the folder.</exception>
    /// <exception cref="IOException">The disk is full.</exception>
    public static async Task<CoordinatorNode> StartAloneAsync(NodeSettings settings, string folder)
    {
        var ledger = await Blocking.Run(() => WritableLedger.Open(folder));
        var node = new CoordinatorNode(settings, _ => folder, ledger, isAlone: true);

        // The actor system starts while the caller submits.
        node._host = new NodeHost(node._role);
        return node;
    }

    /// <summary>
    /// Returns once the sweep is stored. It attaches to, or extends, an unfinished one of its name. On a node that is
    /// alone it takes the place of whatever was unfinished in the folder.
    /// </summary>
    /// <exception cref="BadInputException">A program does not fit the sweep, or its folder is in use.</exception>
    /// <exception cref="IOException">The disk is full.</exception>
    public Task<SweepStatus> SubmitAsync(Sweep sweep) => Blocking.Run(() =>
    {
        var bound = sweep.Bind(
            [.. _coordinator.Programs, .. _role.Settings.Programs.Programs],
            mayCome: program => !_role.IsAlone && !NamedPrograms.IsMisspeltMethod(program));
        var keeper = _sweeps[sweep.Name];
        keeper.Submit(bound, _lock as WritableLedger);
        return keeper.Status()!;
    });

    /// <summary>Cheap at any size of sweep.</summary>
    public Task<ClusterStatus> StatusAsync()
    {
        var members = Incarnation?.Cluster.State;
        var nodes = members is null ? [] : _coordinator.Use(scheduler => StatusReport.Of(members, scheduler.Nodes));
        return Task.FromResult(new ClusterStatus(_sweeps.Statuses(), nodes));
    }

    /// <summary>Returns when a submitted sweep is done or cancelled.</summary>
    /// <exception cref="IOException">
    /// On a node that is alone: the disk stayed full. The message is for the user.
    /// </exception>
    public async Task<SweepStatus> WaitAsync(string name, CancellationToken cancellation)
    {
        var keeper = _sweeps.Find(name) ?? throw new ArgumentException($"There is no sweep '{name}'.", nameof(name));
        var clock = _coordinator.Timeouts.Clock;
        for (var lastUnblocked = clock.GetTimestamp(); ; await Task.Delay(50, cancellation))
        {
            if (keeper.Status() is { State: SweepState.Done or SweepState.Cancelled } ended)
                return ended;
            if (_host.Completion.IsFaulted)
                await _host.Completion;

            if (keeper.Blockage is not { } blockage)
                lastUnblocked = clock.GetTimestamp();
            else if (_role.IsAlone && clock.GetElapsedTime(lastUnblocked) > _coordinator.Timeouts.FullDisk)
            {
                throw new IOException(
                    $"{blockage} What was stored is safe: make room, and run the same command again.");
            }
        }
    }

    /// <summary>Stops a sweep and keeps its results and checkpoints. Null if there is none of that name.</summary>
    /// <exception cref="IOException">The disk is full.</exception>
    public Task<SweepStatus?> CancelAsync(string name) => With(name, keeper => keeper.Cancel());

    /// <summary>Brings a sweep's tables, figures and report up to date. Null if there is none of that name.</summary>
    /// <exception cref="IOException">The tables could not be written.</exception>
    public Task<SweepStatus?> PublishAsync(string name) => With(name, keeper => keeper.Publish());

    /// <summary>Reads a sweep's ledger, with all that has ended so far. Null if there is none of that name.</summary>
    public Task<T?> ReadAsync<T>(string name, Func<Ledger, T> read)
        where T : class => Blocking.Run(() => _sweeps.Find(name)?.Read(read));

    /// <summary>Empty until the node is ready.</summary>
    public async Task<IReadOnlyList<ShardStatus>> ShardsAsync() => Incarnation is { Session.IsReady: true } current
        ? await current.System.ActorSelection(CoordinatorActor.PathAt(current.Cluster.SelfAddress))
            .Ask<List<ShardStatus>>(new CoordinatorActor.ListShards(), _coordinator.Timeouts.LocalAnswer)
        : [];

    /// <summary>Tells a worker to hand its runs over and exit. False if no member has that HOST:PORT.</summary>
    /// <exception cref="BadInputException">The node is the coordinator.</exception>
    public Task<bool> LeaveAsync(string node) => Task.FromResult(Dismiss(node, atOnce: false));

    /// <summary>Removes a worker at once and for good. False if no member has that HOST:PORT.</summary>
    /// <exception cref="BadInputException">The node is the coordinator.</exception>
    public Task<bool> DownAsync(string node) => Task.FromResult(Dismiss(node, atOnce: true));

    /// <summary>Stores a last checkpoint of this node's runs and writes the tables. Workers go on computing.</summary>
    public async ValueTask DisposeAsync()
    {
        _coordinator.Use(scheduler => scheduler.IsStopping = true);
        await _host.DisposeAsync();
        await _sweeps.DisposeAsync();
        _lock.Dispose();
    }

    private Task<SweepStatus?> With(string name, Action<SweepKeeper> change) => Blocking.Run(() =>
    {
        if (_sweeps.Find(name) is not { } keeper)
            return null;
        change(keeper);
        return keeper.Status();
    });

    private bool Dismiss(string node, bool atOnce)
    {
        var (host, port) = Endpoints.Parse(node);
        var cluster = Incarnation?.Cluster;
        var member = cluster?.State.Members.FirstOrDefault(m => (m.Address.Host, m.Address.Port) == (host, port));
        if (cluster is null || member is null or { Status: MemberStatus.Down })
            return false;
        if (member.HasRole(Roles.Coordinator))
        {
            throw new BadInputException(
                $"{node} is the coordinator, without which there is no cluster. Stop its process instead.");
        }

        _coordinator.Dismiss(Endpoints.Of(member.Address));
        if (atOnce)
            cluster.Down(member.Address);
        return true;
    }
}
