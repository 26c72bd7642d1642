using EnSweep.Programs;

namespace EnSweep.Cluster;

internal enum SweepState
{
    /// <summary>Nothing of it is being computed. Its message says why, unless it is merely next in line.</summary>
    Waiting,
    Running,

    /// <summary>Every run has ended, and the tables and the report are written.</summary>
    Done,
    Cancelled,
}

/// <summary>An attempt that diverged.</summary>
/// <param name="RunId">The <c>run_id</c> column.</param>
/// <param name="Run">What sets the run apart, such as <c>ienkf-rand T=10 q=0.5</c>.</param>
/// <param name="Attempt">From 1.</param>
/// <param name="Cycle">Cycles it completed.</param>
/// <param name="Reason">What went out of bounds.</param>
internal sealed record Divergence(string RunId, string Run, int Attempt, int Cycle, string Reason);

/// <summary>
/// A sweep at one moment. <see cref="Done"/>, <see cref="Running"/> and <see cref="Waiting"/> add up to
/// <see cref="Total"/>.
/// </summary>
internal sealed record SweepStatus(string Name, string Folder, SweepState State)
{
    /// <summary>Changes whenever the sweep is submitted or resumed, and never repeats.</summary>
    public Guid Submission { get; init; }

    public int Total { get; init; }

    /// <summary>Runs that completed, failed, were pruned, or diverged with no restart left.</summary>
    public int Done { get; init; }

    public int Running { get; init; }

    public int Waiting => Total - Done - Running;

    /// <summary>Attempts that diverged: a run may have several.</summary>
    public int Diverged { get; init; }

    public int Failed { get; init; }

    public int Pruned { get; init; }

    /// <summary>The last few that this coordinator saw, newest first.</summary>
    public IReadOnlyList<Divergence> RecentDivergences { get; init; } = [];

    /// <summary>From 0 to 1, by estimated cost.</summary>
    public double Fraction { get; init; }

    /// <summary>Null until there is a pace to go by.</summary>
    public double? SecondsLeft { get; init; }

    /// <summary>What the user should know: a missing program, a full disk, a report that could not be drawn.</summary>
    public string? Message { get; init; }

    /// <summary>Why its results may not be what the user takes them for.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>A member of the cluster.</summary>
/// <param name="Address">HOST:PORT, as the <c>node</c> column and the administration commands have it.</param>
/// <param name="Roles"><c>coordinator</c> or <c>worker</c>.</param>
/// <param name="Status"><c>joining</c>, <c>up</c> or <c>leaving</c>.</param>
/// <param name="Reachable">Whether it answers Akka's heartbeats.</param>
/// <param name="Slots">Compute threads that it offers.</param>
/// <param name="BusySlots">Those with a run.</param>
/// <param name="CyclesPerSecond">Over the last few seconds.</param>
/// <param name="Programs">Its users' models and methods.</param>
/// <param name="Memory">Bytes that it offers to runs.</param>
/// <param name="Message">Names a run that makes no progress on it.</param>
internal sealed record NodeStatus(
    string Address,
    IReadOnlyList<string> Roles,
    string Status,
    bool Reachable,
    int Slots,
    int BusySlots,
    double CyclesPerSecond,
    IReadOnlyList<ProgramIdentity> Programs,
    long Memory,
    string? Message);

/// <summary>Sweeps by name, and nodes with the coordinator first.</summary>
internal sealed record ClusterStatus(IReadOnlyList<SweepStatus> Sweeps, IReadOnlyList<NodeStatus> Nodes);

/// <summary>The shard that holds the entities of one node's runs.</summary>
/// <param name="Node">HOST:PORT.</param>
/// <param name="Shard">Its identifier.</param>
/// <param name="Entities">Runs that live in it: being computed, next in line, or being delivered.</param>
internal sealed record ShardStatus(string Node, string Shard, int Entities);

/// <summary>One node's own counters.</summary>
/// <param name="Slots">Compute threads.</param>
/// <param name="BusySlots">Those with a run.</param>
/// <param name="Cycles">Computed since the process started.</param>
/// <param name="Attempts">Ended since the process started.</param>
/// <param name="Undelivered">Results and last checkpoints that the coordinator has not yet stored.</param>
internal sealed record ComputeCounters(int Slots, int BusySlots, long Cycles, long Attempts, int Undelivered);
