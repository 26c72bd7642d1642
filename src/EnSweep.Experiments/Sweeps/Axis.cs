namespace EnSweep.Experiments.Sweeps;

/// <summary>The values that a parameter takes in a grid. Ranges are not listed, so counting is cheap.</summary>
/// <param name="Parameter">The parameter.</param>
/// <param name="Items">Values and <see cref="ValueRange"/>s, in the file's order.</param>
/// <param name="Place">Where the file gives them.</param>
public sealed record Axis(Parameter Parameter, IReadOnlyList<object> Items, Place Place)
{
    public long Count => Items.Sum(item => item is ValueRange range ? range.Count : 1L);

    public IEnumerable<object> Values => Enumerate(range => Enumerable.Range(0, range.Count));

    /// <summary>The single values and both ends of each range: the least and greatest value are among them.</summary>
    public IEnumerable<object> Ends => Enumerate(range => [0, range.Count - 1]);

    private IEnumerable<object> Enumerate(Func<ValueRange, IEnumerable<int>> indices) => Items
        .SelectMany(item => item is ValueRange range
            ? indices(range).Select(index => Parameter.Parse(range[index], Place))
            : [item])
        .Distinct();
}
