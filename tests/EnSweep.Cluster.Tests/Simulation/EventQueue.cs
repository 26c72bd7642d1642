namespace EnSweep.Cluster.Tests.Simulation;

/// <summary>Simulated time, in seconds, and what is to happen in it.</summary>
internal sealed class EventQueue
{
    private readonly PriorityQueue<Action, (double Time, long Order)> _events = new();
    private long _order;

    public double Now { get; private set; }

    public void After(double delay, Action action) => _events.Enqueue(action, (Now + delay, _order++));

    /// <summary>Repeats the action for as long as it returns true.</summary>
    public void Every(double interval, Func<bool> action) => After(interval, () =>
    {
        if (action())
            Every(interval, action);
    });

    /// <returns>Whether the condition came true before the time limit.</returns>
    public bool RunUntil(Func<bool> condition, double limit = double.PositiveInfinity)
    {
        while (!condition())
        {
            if (!_events.TryPeek(out _, out var next) || next.Time > limit)
                return false;
            Now = next.Time;
            _events.Dequeue()();
        }

        return true;
    }

    public void RunFor(double seconds)
    {
        var isUp = false;
        After(seconds, () => isUp = true);
        RunUntil(() => isUp);
    }
}
