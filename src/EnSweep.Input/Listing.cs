namespace EnSweep.Input;

/// <summary>Several things in a message, which stays short however many there are.</summary>
internal static class Listing
{
    private const int MostShown = 8;

    /// <summary>"a, b and c", or "a, b, … and 32 more".</summary>
    public static string Of(IEnumerable<string> items) => items.ToList() switch
    {
        { Count: > MostShown } many =>
            $"{string.Join(", ", many[..(MostShown - 1)])} and {many.Count - MostShown + 1:N0} more",
        [.. { Count: > 0 } first, var last] => $"{string.Join(", ", first)} and {last}",
        var one => string.Concat(one),
    };

    public static string Quoted(IEnumerable<string> names) => Of(names.Select(Wording.Quote));
}
