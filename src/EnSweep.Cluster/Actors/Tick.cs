namespace EnSweep.Cluster.Actors;

/// <summary>
/// Actors count ticks instead of reading a clock, so a frozen process times nobody out when it wakes.
/// </summary>
internal sealed record Tick
{
    public static Tick Instance { get; } = new();
}
