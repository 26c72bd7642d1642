using Akka.Actor;
using EnSweep.Cluster.Wire;

namespace EnSweep.Cluster.Actors;

/// <summary>A message to or from a node, for the entity of its ticket. It never leaves the coordinator.</summary>
internal sealed record RunMail(NodeLink Link, RunMessage Message);

/// <summary>
/// A run that a node holds. It passes the scheduler's orders on, and puts the run's final report before the scheduler
/// until that is stored. So a full disk does not make a large report cross the network again and again.
/// </summary>
internal sealed class RunEntity : ReceiveActor, IWithTimers
{
    public RunEntity(Timeouts timeouts)
    {
        Receive<RunMail>(mail =>
        {
            Context.Watch(mail.Link.Lane);
            if (mail.Message is RunOrder order)
                mail.Link.Post(order);
            if (mail.Message is Report { IsFinal: true } report)
                Timers.StartPeriodicTimer(nameof(Unstored), new Unstored(mail.Link, report), timeouts.ReportInterval);
            if (mail.Message is Acknowledge)
                Context.Stop(Self);
        });
        Receive<Unstored>(unstored => unstored.Link.Record(unstored.Report));

        // If the node comes back, it sends its reports anew.
        Receive<Terminated>(_ => Context.Stop(Self));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private sealed record Unstored(NodeLink Link, Report Report);
}
