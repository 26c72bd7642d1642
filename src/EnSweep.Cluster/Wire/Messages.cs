using EnSweep.Experiments;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Twin;
using EnSweep.Programs;

namespace EnSweep.Cluster.Wire;

/// <summary>What nodes say to each other. Any message may be lost, late or repeated.</summary>
internal interface IMessage;

/// <summary>
/// A node asks to join. This and <see cref="Refused"/> pass between releases, so they must never change.
/// </summary>
/// <param name="Node">Identifies the process, across restarts of its actor system.</param>
/// <param name="Address">HOST:PORT.</param>
/// <param name="Engine">Its release.</param>
internal sealed record Knock(string Node, string Address, string Engine) : IMessage;

internal sealed record Refused(string Reason) : IMessage;

/// <summary>The usual answer to a <see cref="Knock"/> and to each <see cref="Heartbeat"/>.</summary>
internal sealed record Welcome : IMessage;

/// <summary>
/// The node is no member of the coordinator's cluster: it should start a new actor system and knock again.
/// </summary>
internal sealed record Rejoin : IMessage;

/// <summary>An operator has removed the node: it should hand its runs over and exit.</summary>
internal sealed record Dismissed : IMessage;

/// <summary>What a node brings to the cluster.</summary>
/// <param name="Node">As in its <see cref="Knock"/>.</param>
/// <param name="Address">HOST:PORT.</param>
/// <param name="Shard">Where its runs live. Each actor system has a new one.</param>
/// <param name="Slots">Compute threads.</param>
/// <param name="Programs">Its users' models and methods.</param>
internal sealed record Offer(
    string Node, string Address, string Shard, int Slots, IReadOnlyList<ProgramIdentity> Programs);

/// <summary>Names one piece of work: an attempt of a run, up to a cycle, given to one node.</summary>
internal sealed record Ticket(long Id, string Sweep, string RunId, int Attempt, int StopAt);

/// <summary>A ticket that a node is computing or has next in line.</summary>
internal sealed record Holding(Ticket Ticket, int Cycles);

/// <summary>
/// All that a node is doing, once a second. From it the coordinator mends whatever was lost on the way.
/// </summary>
/// <param name="Offer">The node.</param>
/// <param name="Holdings">In the order in which they start.</param>
/// <param name="Cycles">Computed since the process started.</param>
/// <param name="IsLeaving">Whether it is handing its runs over.</param>
internal sealed record Heartbeat(Offer Offer, IReadOnlyList<Holding> Holdings, long Cycles, bool IsLeaving) : IMessage;

/// <summary>An <see cref="Attempt"/> without its run, which the coordinator has.</summary>
internal sealed record Ending(Progress Progress, AttemptStatus Status, string? Reason, RunStatistics? Statistics)
{
    public Attempt Of(RunSpec run) => new(run, Progress, Status, Reason, Statistics, EngineInfo.Version);
}

/// <summary>News of a ticket.</summary>
/// <param name="Node">As in its <see cref="Knock"/>.</param>
/// <param name="Ticket">The work.</param>
/// <param name="IsFinal">The node has done with the ticket, and repeats this until it is acknowledged.</param>
/// <param name="Checkpoint">Where the attempt stands, if it has started and not ended.</param>
/// <param name="Ending">How the attempt ended, if it has.</param>
internal sealed record Report(
    string Node, Ticket Ticket, bool IsFinal, Checkpoint? Checkpoint = null, Ending? Ending = null)
    : IMessage
{
    /// <summary>Where the acknowledgement goes.</summary>
    public string Shard { get; init; } = "";
}

/// <summary>A message for a run's entity.</summary>
internal abstract record RunOrder(string Shard, Ticket Ticket) : IMessage;

/// <summary>Compute the ticket, from the checkpoint or from cycle 0.</summary>
internal sealed record Assign(string Shard, Ticket Ticket, RunSpec Run, Checkpoint? From) : RunOrder(Shard, Ticket);

/// <summary>Stop after this slice, and report.</summary>
internal sealed record Recall(string Shard, Ticket Ticket) : RunOrder(Shard, Ticket);

/// <summary>The final report is on disk, or is of no more use: forget the ticket.</summary>
internal sealed record Acknowledge(string Shard, Ticket Ticket) : RunOrder(Shard, Ticket);
