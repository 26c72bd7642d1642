using System.Globalization;
using System.Text.RegularExpressions;

namespace EnSweep.Experiments.Observing;

/// <summary>
/// A choice of a model's variables, such as <c>1-20, 25</c> or <c>S, x3</c>: sites and ranges of sites that count from
/// 1, and names of variables and fields.
/// </summary>
internal static partial class SiteList
{
    public const string All = "all";

    /// <summary>Gives each list one spelling, so that its order and its spaces change no run's identity.</summary>
    public static Domain<string> Texts { get; } = new(
        "sites from 1 and names of variables or fields, such as \"1-20, 25\" (in quotes within { })", Canonical);

    /// <summary>The chosen variables, counted from 0, in the state's order.</summary>
    /// <param name="text">A value of <see cref="Texts"/>.</param>
    /// <param name="fields">The parts of the state.</param>
    /// <exception cref="ArgumentException">The state has no such site or name. The message has the cure.</exception>
    public static int[] Resolve(string text, IReadOnlyList<StateField> fields)
    {
        var size = fields.Sum(field => field.Size);
        var isChosen = new bool[size];
        foreach (var item in ItemsOf(text))
        {
            var (first, last) = item == All ? (1, size) : RangeOf(item) ?? Find(item, fields);
            if (last > size)
                throw new ArgumentException($"there is no site {last}. Give sites from 1 to {size}.");
            isChosen.AsSpan((first - 1)..last).Fill(true);
        }

        return [.. Enumerable.Range(0, size).Where(site => isChosen[site])];
    }

    /// <summary>The number of sites in a value of <see cref="Texts"/>; null if that depends on the model.</summary>
    public static int? CountOf(string text) => text == All
        ? null
        : ItemsOf(text).Select(RangeOf).Aggregate((int?)0, (sum, range) => sum + (range?.Last - range?.First + 1));

    private static string[] ItemsOf(string text) =>
        text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The ranges come first, sorted and merged, and then the names.</summary>
    private static string? Canonical(string text)
    {
        var items = ItemsOf(text);
        if (items is [var only] && only.Equals(All, StringComparison.OrdinalIgnoreCase))
            return All;
        var names = items.Where(item => RangeOf(item) is null).Distinct().Order(StringComparer.Ordinal).ToList();
        if (items is [] || !names.TrueForAll(Name().IsMatch))
            return null;

        List<(int First, int Last)> merged = [];
        foreach (var range in items.Select(RangeOf).OfType<(int First, int Last)>().Order())
        {
            if (merged is [.., var previous] && range.First <= previous.Last + 1)
                merged[^1] = (previous.First, Math.Max(previous.Last, range.Last));
            else
                merged.Add(range);
        }

        var ranges = merged.Select(each => each.First == each.Last ? $"{each.First}" : $"{each.First}-{each.Last}");
        return string.Join(", ", ranges.Concat(names));
    }

    /// <summary>Null unless the item is a site, or a range that rises.</summary>
    private static (int First, int Last)? RangeOf(string item)
    {
        int[] ends = [.. Range().Match(item).Groups["end"].Captures.Select(Number)];
        return ends is [>= 1, ..] && ends[0] <= ends[^1] ? (ends[0], ends[^1]) : null;
    }

    /// <summary>A field's own name comes before that of another field's variable, as x1 may be both.</summary>
    private static (int First, int Last) Find(string name, IReadOnlyList<StateField> fields)
    {
        var before = 0;
        foreach (var field in fields)
        {
            if (field.Name == name)
                return (before + 1, before + field.Size);
            before += field.Size;
        }

        var site = fields.SelectMany(field => field.Names).TakeWhile(other => other != name).Count() + 1;
        var known = fields.Select(field =>
            field.IsScalar ? field.Name : $"{field.Name} ({field.Name}1 to {field.Name}{field.Size})");
        return site <= before
            ? (site, site)
            : throw new ArgumentException($"nothing is called {Wording.Quote(name)}. Use one of: {Listing.Of(known)}.");
    }

    private static int Number(Capture digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    [GeneratedRegex(@"\A(?<end>[0-9]{1,9})( *[-–] *(?<end>[0-9]{1,9}))?\z")]
    private static partial Regex Range();

    [GeneratedRegex(@"\A[\p{L}_][\p{L}\p{Nd}_]*\z")]
    private static partial Regex Name();
}
