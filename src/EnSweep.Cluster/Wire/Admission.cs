namespace EnSweep.Cluster.Wire;

/// <summary>A message between nodes. Those in this file travel outside the channel, so they may be lost.</summary>
internal interface IMessage;

/// <summary>
/// A node asks to join, and repeats this until it is answered. The node's identity outlasts its actor systems, and the
/// engine is its release. This and <see cref="Refused"/> pass between releases, so they must never change.
/// </summary>
internal sealed record JoinRequest(string Node, string Address, string Engine) : IMessage;

internal sealed record Refused(string Reason) : IMessage;

/// <summary>The usual answer to a <see cref="JoinRequest"/>: join the cluster.</summary>
internal sealed record Welcome : IMessage;

/// <summary>A node's compute threads, the bytes that its runs may take, and its users' models and methods.</summary>
internal sealed record Offer(
    string Node, string Address, int Slots, long Memory, IReadOnlyList<ProgramIdentity> Programs);

/// <summary>A node asks whether it is still a member. The UID is Akka's number for its actor system.</summary>
internal sealed record Heartbeat(Offer Offer, int Uid) : IMessage;

/// <summary>
/// The usual answer to a <see cref="Heartbeat"/>. Its sender is the coordinator's end of the channel.
/// </summary>
internal sealed record Linked : IMessage;

/// <summary>The node is not a member of the cluster. It must start a new actor system and ask to join again.</summary>
internal sealed record Rejoin : IMessage;

/// <summary>An operator has removed the node: it should hand its runs over and exit.</summary>
internal sealed record Dismissed : IMessage;
