namespace EnSweep.Cluster.Actors;

/// <summary>A message to or from a node, for the entity of its ticket. It never leaves the coordinator.</summary>
internal sealed record RunEnvelope(NodeLink Link, RunMessage Message);

/// <summary>
/// A run that a node holds. It forwards the scheduler's orders, and repeats the final report to the scheduler until it
/// is stored. So a full disk does not make a large report cross the network again and again.
/// </summary>
internal sealed class RunEntity : ReceiveActor, IWithTimers
{
    public RunEntity(Timeouts timeouts)
    {
        Receive<RunEnvelope>(envelope =>
        {
            var (link, message) = envelope;
            Context.Watch(link.Channel);
            if (message is RunOrder order)
                link.Post(order);
            if (message is Report { IsFinal: true } report)
                Timers.StartPeriodicTimer(nameof(Unstored), new Unstored(link, report), timeouts.ReportInterval);
            if (message is Acknowledge)
                Context.Stop(Self);
        });
        Receive<Unstored>(unstored => unstored.Link.Record(unstored.Report));

        // If the node comes back, it sends its reports anew.
        Receive<Terminated>(_ => Context.Stop(Self));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private sealed record Unstored(NodeLink Link, Report Report);
}
