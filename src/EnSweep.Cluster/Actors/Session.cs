using EnSweep.Cluster.Channels;

namespace EnSweep.Cluster.Actors;

/// <summary>One actor system's membership of the cluster. The agent updates it, and the host awaits it.</summary>
internal sealed class Session(Offer offer, Address coordinator, WorkerOutbox outbox)
{
    private readonly TaskCompletionSource _answered = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _joined = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<IMessage> _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Offer Offer => offer;

    public Address Coordinator => coordinator;

    public WorkerOutbox Outbox => outbox;

    /// <summary>Completes when the coordinator has accepted the join request.</summary>
    public Task Answered => _answered.Task;

    /// <summary>Completes when the coordinator has opened a channel to the node.</summary>
    public Task Joined => _joined.Task;

    /// <summary>Why it is over: <see cref="Rejoin"/>, <see cref="Dismissed"/> or <see cref="Refused"/>.</summary>
    public Task<IMessage> Ended => _ended.Task;

    public bool IsReady => Joined.IsCompleted && !Ended.IsCompleted;

    public void Answer() => _answered.TrySetResult();

    public void Join() => _joined.TrySetResult();

    public void End(IMessage reason) => _ended.TrySetResult(reason);
}
