namespace EnSweep.Input;

/// <summary>The recurring phrases of error messages.</summary>
public static class Wording
{
    private const int LongestQuote = 60;

    /// <summary>Quotes a user's text, shortened and without characters that would control a terminal.</summary>
    public static string Quote(string text)
    {
        var shown = text.Length > LongestQuote ? text[..LongestQuote] + "..." : text;
        return $"'{string.Concat(shown.Select(c => char.IsControl(c) ? '?' : c))}'";
    }

    /// <summary>Gives an exception's message without the parameter name that .NET appends.</summary>
    public static string ReasonOf(ArgumentException refusal) =>
        refusal.Message.Replace($" (Parameter '{refusal.ParamName}')", "", StringComparison.Ordinal);

    /// <summary>Suggests the choice that was probably meant, or else lists all of them.</summary>
    public static string Suggest(string typed, IReadOnlyCollection<string> choices) =>
        Nearest(typed, choices) is { } only ? $"Did you mean '{only}'?" : $"Use one of: {string.Join(", ", choices)}.";

    /// <summary>Finds the choice with the least edit distance. Null if none is close, or if two tie.</summary>
    public static string? Nearest(string typed, IEnumerable<string> choices)
    {
        var lower = typed[..Math.Min(typed.Length, LongestQuote)].ToLowerInvariant();
        var nearest = choices
            .GroupBy(choice => EditDistance(lower, choice.ToLowerInvariant()))
            .Where(group => group.Key <= Math.Min(3, (lower.Length + 1) / 3))
            .MinBy(group => group.Key)?
            .ToList();
        return nearest is [var only] ? only : null;
    }

    private static int EditDistance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (var letter in from)
        {
            var diagonal = row[0]++;
            for (var j = 1; j <= to.Length; j++)
            {
                var replace = diagonal + (letter == to[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(replace, Math.Min(row[j], row[j - 1]) + 1);
            }
        }

        return row[^1];
    }
}
