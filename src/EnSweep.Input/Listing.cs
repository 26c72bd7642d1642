namespace EnSweep.Input;

/// <summary>Lists things in a message, and cuts a long list short.</summary>
public static class Listing
{
    private const int MaxShown = 8;

    /// <summary>"a, b and c", or "a, b, … and 32 more".</summary>
    public static string Of(IEnumerable<string> items) => items.ToList() switch
    {
        { Count: > MaxShown } many =>
            $"{string.Join(", ", many[..(MaxShown - 1)])} and {many.Count - MaxShown + 1:N0} more",
        [.. { Count: > 0 } first, var last] => $"{string.Join(", ", first)} and {last}",
        var one => string.Concat(one),
    };

    public static string Quoted(IEnumerable<string> names) => Of(names.Select(Wording.Quote));
}
