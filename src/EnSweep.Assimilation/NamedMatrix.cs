using EnSweep.Input;

namespace EnSweep.Assimilation;

/// <summary>Matches the header of a covariance matrix with what its rows are for.</summary>
internal static class NamedMatrix
{
    /// <summary>Null if it has no names that say anything, and so goes by position.</summary>
    /// <param name="matrix">It may have further rows.</param>
    /// <param name="wanted">The names of the result's rows.</param>
    /// <param name="find">The position among those that a name of the header stands for.</param>
    /// <param name="error">Completes "the matrix ...".</param>
    public static NoiseMatrix? InOrderOf(
        NoiseMatrix matrix,
        IReadOnlyList<string> wanted,
        Func<string, int?> find,
        Func<string, BadInputException> error)
    {
        if (matrix.Names is not { } names || (NameIndex.OnlyCount(names) && names.Count == wanted.Count))
            return null;
        var rows = names.Index().ToLookup(row => find(row.Item), row => row.Index);
        var lacking = wanted.Where((_, i) => !rows.Contains(i)).ToList();
        if (lacking.Count == 0)
            return matrix.Select([.. wanted.Select((_, i) => rows[i].First())]);
        return rows.All(found => found.Key is null || found.Key == found.First()) ? null : throw error(
            $"names its columns in another order, and none is {Listing.Quoted(lacking)}. Correct its header.");
    }
}
