namespace EnSweep.Input.Tables;

/// <summary>Tells a line of units from a line of names, or of codes for missing values.</summary>
internal static partial class Units
{
    /// <summary>Whether half of the row's words or more are known as units.</summary>
    public static bool IsLineOfUnits(Row row) =>
        2 * row.Cells.Count(Unit().IsMatch) >= Math.Max(1, row.Cells.Count(CellText.IsWord));

    /// <summary>Only the start counts, as the m of m/s and of m s-1.</summary>
    [GeneratedRegex(
        """
        \A( [(\[%°‰] | --- | :-- | 1/
          | ( [knµμumcdhM]?(m|s|g|Pa|W|J|N|V|Hz|mol|bar|L) | K | C | F | h | hr | d | yr | mo | dy | mn | min | sec
            | mb | ft | in | kts? | knots? | mph | nmi | rad | pp[mbt]v? | UTC | GMT
            | (?i:psu|deg\w*|celsius|kelvin|percent)
            | (?i:met(er|re)|second|minute|hour|day|year)s? )
            (\z | [-/*^²³\s]) )
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Unit();
}
