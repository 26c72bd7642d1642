namespace EnSweep.Storage.Tables;

/// <summary>DuckDB reads a path as a pattern, in which brackets make a character stand for itself.</summary>
internal static class PathPattern
{
    /// <summary>The pattern that matches only this file.</summary>
    public static string Of(string path) => string.Concat(path.Select(c => c switch
    {
        '*' or '?' or '[' => $"[{c}]",

        // A pattern splits at backslashes on every system, so a narrow range has to stand for one.
        '\\' when !OperatingSystem.IsWindows() && path.AsSpan().ContainsAny("*?[") => "[[-^]",
        _ => $"{c}",
    }));
}
