using EnSweep.Experiments.Parameters;
using EnSweep.Input;

namespace EnSweep.Experiments.Sweeps;

/// <summary>The values that a parameter takes in a grid. Ranges stay folded, so counting them costs nothing.</summary>
/// <param name="Parameter">Whose values these are.</param>
/// <param name="Items">Values and <see cref="ValueRange"/>s, in the file's order.</param>
/// <param name="Place">Where the file gives them.</param>
internal sealed record Axis(Parameter Parameter, IReadOnlyList<object> Items, Place Place)
{
    public long Count => Items.Sum(item => item is ValueRange range ? range.Count : 1L);

    public IEnumerable<object> Values => Unfold(range => Enumerable.Range(0, range.Count));

    /// <summary>The single values and both ends of each range: the least and greatest value are among them.</summary>
    public IEnumerable<object> Ends => Unfold(range => [0, range.Count - 1]);

    private IEnumerable<object> Unfold(Func<ValueRange, IEnumerable<int>> indices) => Items
        .SelectMany(item => item is ValueRange range
            ? indices(range).Select(index => Parameter.Parse(range[index], Place))
            : [item])
        .Distinct();
}
