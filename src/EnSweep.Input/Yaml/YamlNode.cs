namespace EnSweep.Input.Yaml;

/// <summary>A piece of a YAML or JSON file that remembers its line.</summary>
public abstract record YamlNode(Place Place)
{
    /// <summary>The number of nodes in this one, itself included, with aliases expanded.</summary>
    public long Size { get; init; } = 1;

    /// <summary>The items of a list; anything else counts as a list of one.</summary>
    public IReadOnlyList<YamlNode> Items => this is YamlList list ? list.Children : [this];

    public YamlScalar AsScalar(string key) =>
        this as YamlScalar ?? throw Place.Error($"'{key}' takes a single value here. Remove the list or nested keys.");

    public YamlMap AsMap(string what, string example) =>
        this as YamlMap ?? throw Place.Error($"{what} must consist of keys with values, such as '{example}'.");
}

/// <summary>A single value. In the unquoted 1,5 the 5 follows a digit and a comma, and may be decimals.</summary>
public sealed record YamlScalar(Place Place, string Text, bool IsQuoted, bool FollowsDigitAndComma) : YamlNode(Place);

public sealed record YamlList(Place Place, IReadOnlyList<YamlNode> Children) : YamlNode(Place);

public sealed record YamlEntry(YamlScalar Key, YamlNode Value);

/// <summary>Keys with values. Keys are unique in any letter case.</summary>
public sealed record YamlMap(Place Place, IReadOnlyList<YamlEntry> Entries) : YamlNode(Place)
{
    public YamlNode? this[string key] =>
        Entries.FirstOrDefault(entry => entry.Key.Text.Equals(key, StringComparison.OrdinalIgnoreCase))?.Value;

    /// <summary>Refuses other keys. <paramref name="advice"/> may know where a misplaced one belongs.</summary>
    public YamlMap Allow(IReadOnlyCollection<string> keys, Func<string, string?>? advice = null)
    {
        if (Entries.ExceptBy(keys, entry => entry.Key.Text, StringComparer.OrdinalIgnoreCase).FirstOrDefault()
            is var (key, _))
        {
            var cure = advice?.Invoke(key.Text) ?? Wording.Suggest(key.Text, keys);
            throw key.Place.Error($"unknown key {Wording.Quote(key.Text)}. {cure}");
        }

        return this;
    }

    public YamlNode Require(string key, string example) =>
        this[key] ?? throw Place.Error($"'{key}' is missing. Add it, for example '{key}: {example}'.");
}
