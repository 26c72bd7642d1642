using EnSweep.Programs;

namespace EnSweep.Cluster.Wire;

/// <summary>What nodes say to each other.</summary>
internal interface IMessage;

/// <summary>
/// A node asks to join. This and <see cref="Refused"/> pass between releases, so they must never change. Like all
/// messages of this file it is sent bare, so it may be lost, and is repeated.
/// </summary>
/// <param name="Node">Identifies the process, across restarts of its actor system.</param>
/// <param name="Address">HOST:PORT.</param>
/// <param name="Engine">Its release.</param>
internal sealed record Knock(string Node, string Address, string Engine) : IMessage;

internal sealed record Refused(string Reason) : IMessage;

/// <summary>The usual answer to a <see cref="Knock"/>: join the cluster.</summary>
internal sealed record Welcome : IMessage;

/// <summary>What a node brings to the cluster.</summary>
/// <param name="Node">As in its <see cref="Knock"/>.</param>
/// <param name="Address">HOST:PORT.</param>
/// <param name="Slots">Compute threads.</param>
/// <param name="Memory">Bytes that its runs may take together.</param>
/// <param name="Programs">Its users' models and methods.</param>
internal sealed record Offer(
    string Node, string Address, int Slots, long Memory, IReadOnlyList<ProgramIdentity> Programs);

/// <summary>A node asks whether it is a member, once a second.</summary>
/// <param name="Offer">The node.</param>
/// <param name="Uid">Akka's number for its present actor system.</param>
internal sealed record Hello(Offer Offer, int Uid) : IMessage;

/// <summary>The usual answer to a <see cref="Hello"/>. Its sender is the coordinator's end of the lane.</summary>
internal sealed record Linked : IMessage;

/// <summary>
/// The node is no member of the coordinator's cluster: it should start a new actor system and knock again.
/// </summary>
internal sealed record Rejoin : IMessage;

/// <summary>An operator has removed the node: it should hand its runs over and exit.</summary>
internal sealed record Dismissed : IMessage;
