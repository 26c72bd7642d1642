using Akka.Actor;
using EnSweep.Cluster.Lanes;
using EnSweep.Cluster.Wire;

namespace EnSweep.Cluster.Actors;

/// <summary>One actor system's time in the cluster, as its agent tells it to the node.</summary>
/// <param name="offer">What the node brings.</param>
/// <param name="coordinator">Where it joins.</param>
/// <param name="mail">Its end of its lane.</param>
internal sealed class Session(Offer offer, Address coordinator, PoolEnd mail)
{
    private readonly TaskCompletionSource _answered = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _joined = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<IMessage> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Offer Offer => offer;

    public Address Coordinator => coordinator;

    public PoolEnd Mail => mail;

    /// <summary>Completes when the coordinator has welcomed a knock.</summary>
    public Task Answered => _answered.Task;

    /// <summary>Completes when the coordinator has opened a lane to the node.</summary>
    public Task Joined => _joined.Task;

    /// <summary>Why it is over: <see cref="Rejoin"/>, <see cref="Dismissed"/> or <see cref="Refused"/>.</summary>
    public Task<IMessage> Ended => _ended.Task;

    public bool IsReady => Joined.IsCompleted && !Ended.IsCompleted;

    public void Answer() => _answered.TrySetResult();

    public void Join() => _joined.TrySetResult();

    public void End(IMessage reason) => _ended.TrySetResult(reason);
}
