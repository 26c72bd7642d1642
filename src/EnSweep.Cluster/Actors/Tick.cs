namespace EnSweep.Cluster.Actors;

/// <summary>
/// Time passes. Actors count these instead of reading a clock, so a frozen process blames no one on waking.
/// </summary>
internal sealed record Tick
{
    public static Tick Instance { get; } = new();
}
