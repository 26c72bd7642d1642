using System.Text.RegularExpressions;
using EnSweep.Input.Yaml;

namespace EnSweep.Assimilation;

/// <summary>
/// Finds a name as it is spelt; or else in any letter case, with space, point and underscore alike; or else without
/// the unit in brackets that one of the two has. A spelling that fits several names finds none.
/// </summary>
internal sealed partial class NameIndex(IReadOnlyList<string> names)
{
    private readonly ILookup<string, int> _exact = By(names, name => name);
    private readonly Lazy<ILookup<string, int>> _loose = new(() => By(names, Loose));
    private readonly Lazy<ILookup<string, int>> _bare = new(() => By(names, name => Loose(WithoutUnit(name))));

    public bool Has(string name) => Fitting(name).Any();

    public int? Find(string name) => Fitting(name).ToList() is [var only] ? only : null;

    /// <summary>Lists the numbers, from 1, of all names that this spelling fits.</summary>
    public string NumbersOf(string name) => Listing.Of(Fitting(name).Order().Select(i => $"{i + 1}"));

    /// <summary>Finds an item by its name, or else by its number from 1.</summary>
    public int? FindByNameOrNumber(string text) =>
        Find(text) ?? (int.TryParse(text, out var number) && number >= 1 && number <= names.Count ? number - 1 : null);

    /// <summary>Finds a variable by its name or its number, or refuses the key.</summary>
    public int RequireVariable(YamlScalar name, string key) => FindByNameOrNumber(name.Text) ?? throw name.Place.Error(
        Has(name.Text)
            ? $"{Wording.Quote(name.Text)} names variables {NumbersOf(name.Text)}. Give the number under '{key}'."
            : $"'{key}' names the variable {Wording.Quote(name.Text)}, but there are only {Listing.Quoted(names)}. "
                + "Use one of these names, or a number from 1.");

    /// <summary>Whether the names only count, as x1, x2, R's V1, V2 and pandas' 0, 1 do.</summary>
    public static bool AreSerialNumbers(IReadOnlyList<string> names) =>
        names[0] is [.. var stem, var first and ('0' or '1')]
        && names.Index().All(name => name.Item == $"{stem}{name.Index + first - '0'}");

    private static ILookup<string, int> By(IReadOnlyList<string> names, Func<string, string> key) =>
        Enumerable.Range(0, names.Count).Where(i => names[i] != "").ToLookup(i => key(names[i]));

    private static string Loose(string name) => Gaps().Replace(name.Trim().ToUpperInvariant(), " ");

    private static string WithoutUnit(string name) => Unit().Replace(name, "");

    private IEnumerable<int> Fitting(string name) =>
        _exact.Contains(name) ? _exact[name]
        : _loose.Value.Contains(Loose(name)) ? _loose.Value[Loose(name)]
        : _loose.Value[Loose(WithoutUnit(name))].Concat(_bare.Value[Loose(name)]);

    [GeneratedRegex(@"[\s._]+")]
    private static partial Regex Gaps();

    /// <summary>x[2] has an index, and no unit.</summary>
    [GeneratedRegex(@"\s*[(\[](?![\d, ]+[)\]])[^(\[]*[)\]]\z", RegexOptions.RightToLeft)]
    private static partial Regex Unit();
}
