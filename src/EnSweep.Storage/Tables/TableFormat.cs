using EnSweep.Experiments;

namespace EnSweep.Storage.Tables;

/// <summary>What every Parquet file of ours says of itself.</summary>
internal static class TableFormat
{
    public const string Key = "ensweep.format";

    /// <summary>Goes up only if a column changes its meaning. Adding a column does not count.</summary>
    public const string Version = "1";

    public static Dictionary<string, string> Metadata() =>
        new() { [Key] = Version, ["ensweep.version"] = EngineInfo.Version };
}
