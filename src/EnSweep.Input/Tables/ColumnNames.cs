using System.Text.RegularExpressions;

namespace EnSweep.Input.Tables;

/// <summary>The names by which a header marks a column that holds no variable.</summary>
internal static partial class ColumnNames
{
    public static bool IsLabel(string name) => IsIndex(name) || Label().IsMatch(name);

    /// <summary>What pandas and R call row numbers that have been saved and read again.</summary>
    public static bool IsIndex(string name) => name is "index" or "Unnamed: 0" or "__index_level_0__" or "...1";

    /// <summary>
    /// These may also name a variable, such as a temperature T. They count where there are columns to spare.
    /// </summary>
    public static bool MayBeLabel(string name) => PossibleLabel().IsMatch(name);

    [GeneratedRegex(
        @"\A((valid_)?time|date|date[ _]?time|time[ _]?stamp|member)(_utc| ?[(\[].*)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex Label();

    [GeneratedRegex(@"\A(t|cycle|step|id|year|month|day|hour|minute|second)s?( ?[(\[].*)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex PossibleLabel();
}
