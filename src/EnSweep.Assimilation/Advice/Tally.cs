namespace EnSweep.Assimilation;

/// <summary>Warnings of one kind: the first few in full, and the number of the rest.</summary>
internal sealed class Tally
{
    public const int MostShown = 5;

    private readonly List<string> _first = [];

    public long Count { get; private set; }

    public IEnumerable<string> Lines => Count > MostShown
        ? [.. _first[..^1], $"{_first[^1]} There are {Count - MostShown:N0} more like it."]
        : _first;

    public void Add(Func<string> warning)
    {
        if (++Count <= MostShown)
            _first.Add(warning());
    }
}
