namespace EnSweep.Assimilation;

/// <summary>Warnings of one kind: the first few in full, and the number of the rest.</summary>
internal sealed class WarningGroup
{
    public const int MaxShown = 5;

    private readonly List<string> _first = [];

    public long Count { get; private set; }

    public IEnumerable<string> Lines => Count > MaxShown
        ? [.. _first[..^1], $"{_first[^1]} There are {Count - MaxShown:N0} more like it."]
        : _first;

    public void Add(Func<string> warning)
    {
        if (++Count <= MaxShown)
            _first.Add(warning());
    }
}
