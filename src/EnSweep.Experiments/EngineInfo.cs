namespace EnSweep.Experiments;

public static class EngineInfo
{
    /// <summary>The release: the <c>engine</c> column, and what all nodes of a cluster must share.</summary>
    public static string Version { get; } = typeof(EngineInfo).Assembly.GetName().Version!.ToString(3);
}
