namespace EnSweep.Cluster.Actors;

/// <summary>Actors count ticks and read no clock, so a frozen process times nobody out when it wakes.</summary>
internal sealed record Tick
{
    public static Tick Instance { get; } = new();
}
