namespace EnSweep.Storage.Cells;

/// <summary>An end of a tuned parameter's values, and the words for it.</summary>
public sealed record RangeEnd(string Name, string Extreme, string Beyond, int Direction)
{
    public static RangeEnd Top { get; } = new("top", "largest", "larger", 1);

    public static RangeEnd Bottom { get; } = new("bottom", "smallest", "smaller", -1);

    public static IReadOnlyList<RangeEnd> Both { get; } = [Top, Bottom];

    /// <summary>Whether there is a number to try beyond this one. An inflation below 1 is not worth it.</summary>
    public bool HasRoom(Parameter key, object value) => value switch
    {
        double and <= 1.0 when key == Catalog.Inflation && this == Bottom => false,
        double x => double.IsFinite(x) && key.Admits(this == Top ? Math.BitIncrement(x) : Math.BitDecrement(x)),
        int whole => key.Admits(whole + Direction),
        _ => false,
    };

    public string NoteOn(Parameter key, Tune tune) => tune.IsDefault ? $"{Name} of range" : $"{key} at {Name} of range";
}
