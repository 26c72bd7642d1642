using System.Globalization;
using EnSweep.Filters;

namespace EnSweep.Storage.Cells;

/// <summary>Sorts cells by some parameters: numbers by size, methods by family, variants as in the paper.</summary>
public sealed class CellOrder(IReadOnlyList<Parameter> keys) : IComparer<Cell>
{
    private static readonly string[] ByFamily = [.. Methods.All.OrderBy(kind => kind.Family).Select(kind => kind.Name)];

    /// <summary>The order of one parameter's values.</summary>
    public static IComparer<object> Of(Parameter key) => Comparer<object>.Create((x, y) => Compare(key, x, y));

    public int Compare(Cell? x, Cell? y)
    {
        for (var i = 0; i < keys.Count; i++)
        {
            var (left, right) = (x![keys[i]], y![keys[i]]);
            if (!Equals(left, right))
                return Compare(keys[i], left, right);
        }

        return 0;
    }

    private static int Compare(Parameter key, object? left, object? right) => (left, right) switch
    {
        (string a, string b) when Rank(key, a) != Rank(key, b) => Rank(key, a).CompareTo(Rank(key, b)),
        (string a, string b) => string.CompareOrdinal(a, b),
        _ => Comparer<object?>.Default.Compare(left, right),
    };

    private static int Rank(Parameter key, string word) =>
        key == Catalog.Method ? ByFamily.TakeWhile(name => name != word).Count()
        : key == Catalog.Variant ? Keywords.Variants.IndexOf(word)
        : word.Equals(key.Default) ? -1
        : key == Catalog.Mq ? (int.TryParse(word, CultureInfo.InvariantCulture, out var count) ? count : int.MaxValue)
        : 0;
}
