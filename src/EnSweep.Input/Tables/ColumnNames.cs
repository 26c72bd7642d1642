namespace EnSweep.Input.Tables;

/// <summary>The names by which a header marks a column that holds no variable.</summary>
public static partial class ColumnNames
{
    private const string Unit = @"( ?[(\[].*)?\z";

    public static bool IsKnown(string name) => IsLabel(name) || MayBeLabel(name) || IsYear(name) || IsAnnotation(name);

    public static bool IsLabel(string name) => IsIndex(name) || IsTime(name) || Member().IsMatch(name);

    public static bool IsTime(string name) => Time().IsMatch(name);

    /// <summary>Whether the name is that of a year or a decimal year.</summary>
    public static bool IsYear(string name) => Year().IsMatch(name);

    /// <summary>Whether this is a name that pandas or R gives to saved row numbers.</summary>
    public static bool IsIndex(string name) =>
        name is "index" or "Unnamed: 0" or "__index_level_0__" or "...1" or "rownames" or "row.names" or "rowname";

    /// <summary>Whether the name may be a label's, but also a variable's, as T may be a temperature.</summary>
    public static bool MayBeLabel(string name) => PossibleLabel().IsMatch(name);

    /// <summary>Whether the name is that of a quality flag, or of a station's name or number.</summary>
    public static bool IsAnnotation(string name) => Annotation().IsMatch(name);

    [GeneratedRegex(@"\A((valid_)?time|date|date[ _]?time|time[ _]?stamp)(_utc)?" + Unit, RegexOptions.IgnoreCase)]
    private static partial Regex Time();

    [GeneratedRegex(@"\Amember" + Unit, RegexOptions.IgnoreCase)]
    private static partial Regex Member();

    [GeneratedRegex(
        @"\A(year|yr|yy|yyyy|dec(imal)?[ _.]?(date|year)|(date|year|time)[ _.]?dec(imal)?)" + Unit,
        RegexOptions.IgnoreCase)]
    private static partial Regex Year();

    [GeneratedRegex(@"\A(t|cycle|step|id|year|month|day|hour|minute|second)s?" + Unit, RegexOptions.IgnoreCase)]
    private static partial Regex PossibleLabel();

    [GeneratedRegex(
        @"(\A|[ _.-])(q[ac]|qaqc|qual(ity)?|[a-z]{0,2}[_-]?flags?|attributes|station(id)?|stn|site|name|id)(\z|[ _.-])",
        RegexOptions.IgnoreCase)]
    private static partial Regex Annotation();
}
