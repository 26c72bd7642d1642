namespace EnSweep.Input.Tables;

/// <summary>How many numbers each row must have.</summary>
/// <param name="Count">The count of numbers, without labels.</param>
/// <param name="Because">Completes "the row has 3 values, but ...", and ends with a cure.</param>
public sealed record ExpectedWidth(int Count, string Because);

/// <summary>What is known of a table before it is read.</summary>
/// <param name="Width">Null if any width will do.</param>
public sealed record TableHints(ExpectedWidth? Width = null)
{
    private const int SpareColumns = 100_000;
    private const int MaxColumnsOfUnknownWidth = 999_999;

    /// <summary>Whether the user has declared a word to mean a missing value.</summary>
    public Func<string, bool> IsCode { get; init; } = _ => false;

    /// <summary>Whether a word is the name of a variable, or of a column that the user has mentioned.</summary>
    public Func<string, bool> IsName { get; init; } = _ => false;

    /// <summary>A wider line is refused before it is cut into cells, which could take all memory.</summary>
    public int MaxColumns { get; init; } = Width?.Count + SpareColumns ?? MaxColumnsOfUnknownWidth;

    public bool IsWord(string cell) => CellText.IsWord(cell) && !IsCode(cell) && CellText.WithoutFlag(cell) is null;
}
