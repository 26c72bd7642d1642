namespace EnSweep.Input.Tables;

/// <summary>
/// Data centres and numpy.savetxt put the header in a comment. So that prose with as many words as the table has
/// columns is not taken for one, the words must be known.
/// </summary>
public static class CommentedHeader
{
    /// <param name="comments">The last comments above the data.</param>
    /// <param name="data">The first rows of the data.</param>
    /// <param name="hints">The names that are known.</param>
    public static Row? Find(IEnumerable<Row> comments, List<Row> data, TableHints hints) => comments
        .Where(row => CouldBe(row) && IsConvincing(row, data, hints))
        .OrderByDescending(row => row.Cells.Count(hints.IsName))
        .FirstOrDefault();

    public static bool CouldBe(Row comment) => comment.Length > 0 && comment.Cells.All(CellText.IsWord);

    private static bool IsConvincing(Row row, List<Row> data, TableHints hints)
    {
        bool IsKnown(string name) => hints.IsName(name) || ColumnNames.IsKnown(name);

        var hasTime = CellText.IsDateOrTime(data[0][0]) || (data.Count > 2 && TableLayout.RisesEvenly(data, 0));
        if (hints.Width is null || (hasTime && row.Length == hints.Width.Count + 1 && !IsKnown(row[0])))
            return false;
        return 2 * row.Cells.Count(IsKnown) > row.Length
            || (row.Length > hints.Width.Count && ColumnNames.IsKnown(row[0]))
            || (row.Length != hints.Width.Count && row.Cells.Any(hints.IsName));
    }
}
