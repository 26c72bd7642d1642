using EnSweep.Experiments;

namespace EnSweep.Storage.Tables;

/// <summary>The metadata of every Parquet file that EnSweep writes.</summary>
public static class TableFormat
{
    public const string Key = "ensweep.format";

    /// <summary>Goes up only if a column changes its meaning. Adding a column does not count.</summary>
    public const string Version = "1";

    public static Dictionary<string, string> Metadata() =>
        new() { [Key] = Version, ["ensweep.version"] = EngineInfo.Version };
}
