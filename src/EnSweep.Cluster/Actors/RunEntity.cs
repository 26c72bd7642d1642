using Akka.Actor;
using EnSweep.Cluster.Compute;
using EnSweep.Cluster.Wire;

namespace EnSweep.Cluster.Actors;

/// <summary>Sent by a node to itself, for each ticket that its pool kept from an earlier actor system.</summary>
internal sealed record Reattach(string Shard, Ticket Ticket) : RunOrder(Shard, Ticket);

/// <summary>
/// A run on the node that computes it. It lives until the coordinator has stored the run's final report.
/// </summary>
internal sealed class RunEntity : ReceiveActor, IWithTimers
{
    private static readonly TimeSpan RepeatAfter = TimeSpan.FromSeconds(3);

    private readonly ComputePool _pool;

    public RunEntity(ComputePool pool, string shard)
    {
        _pool = pool;

        // Orders for a node that is gone end up in whichever region was holding them.
        Receive<RunOrder>(order => order.Shard != shard, _ => Context.Stop(Self));
        Receive<Assign>(assign =>
        {
            pool.Add(assign);
            Listen(assign.Ticket);
        });
        Receive<Reattach>(order => Listen(order.Ticket));
        Receive<Recall>(order =>
        {
            Listen(order.Ticket);
            pool.Recall(order.Ticket);
        });
        Receive<Acknowledge>(order =>
        {
            if (pool.Forget(order.Ticket))
                Context.Stop(Self);
        });
        Receive<Report>(report =>
        {
            Context.ActorSelection(NodeAgent.Path).Tell(report with { Shard = shard });
            if (report.IsFinal)
                Timers.StartSingleTimer(nameof(RepeatAfter), report, RepeatAfter);
        });
        Receive<Claim>(claim =>
        {
            Sender.Tell(claim);
            Context.Stop(Self);
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private void Listen(Ticket ticket)
    {
        var self = Self;
        if (!_pool.Listen(ticket, report => self.Tell(report, ActorRefs.NoSender)))
            Context.Stop(self);
    }
}
