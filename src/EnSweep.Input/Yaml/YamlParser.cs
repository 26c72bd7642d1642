using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace EnSweep.Input.Yaml;

/// <summary>Builds <see cref="YamlNode"/>s from YamlDotNet's events. Refuses duplicate keys and deep nesting.</summary>
public sealed class YamlParser
{
    private const int MaxDepth = 16;
    private const int MaxNodes = 1_000_000;
    private const string MergeKey = "<<";

    private readonly Dictionary<AnchorName, YamlNode> _anchors = [];
    private readonly string _text;
    private readonly string _file;
    private readonly Parser _parser;
    private readonly string? _caseSensitiveUnder;

    /// <summary>The keys that lead to the node being read.</summary>
    private readonly List<string> _path = [];

    private YamlParser(string text, string file, string? caseSensitiveUnder)
    {
        // Text pasted from a page or a word processor brings no-break spaces; DOS editors end a file with Ctrl-Z.
        _text = text.Replace('\u00A0', ' ').TrimStart('\uFEFF').TrimEnd('\u001A');
        _file = file;
        _caseSensitiveUnder = caseSensitiveUnder;
        _parser = new Parser(new StringReader(_text));
    }

    private Place Here => new(_file, _parser.Current?.Start.Line ?? 1);

    /// <summary>Returns the file's one document, or null if it is empty.</summary>
    /// <param name="text">The file's content.</param>
    /// <param name="file">Its name, for messages.</param>
    /// <param name="caseSensitiveUnder">
    /// The top-level key that holds models as equations, or "" if the file is one such model. There, names that differ
    /// only in case are not duplicates.
    /// </param>
    public static YamlNode? Parse(string text, string file, string? caseSensitiveUnder = null)
    {
        var parser = new YamlParser(text, file, caseSensitiveUnder);
        try
        {
            return parser.ReadDocument();
        }
        catch (YamlException e)
        {
            throw parser.SyntaxError(new Place(file, e.Start.Line), e.Message);
        }
        catch (Exception e) when (e is InvalidOperationException or ArgumentException)
        {
            throw parser.SyntaxError(parser.Here, "It ends or nests unexpectedly");
        }
    }

    private BadInputException SyntaxError(Place place, string detail)
    {
        // YamlDotNet blames a tab on the value or the mapping that began before it.
        var below = _text.Split('\n').Skip((int)place.Line - 1).ToList();
        if (below is [var line, ..] && line.Contains(": %", StringComparison.Ordinal))
            return place.Error("a value that starts with % needs quotes, as in time_format: \"%Y-%m-%d\".");
        var tabbed = below.FindIndex(line => line.TrimStart(' ').StartsWith('\t'));
        return tabbed >= 0 && detail.Contains("tab", StringComparison.Ordinal)
            ? (place with { Line = place.Line + tabbed }).Error("YAML allows no tab here. Indent with spaces.")
            : place.Error(
                $"this is not valid YAML or JSON. {detail.TrimEnd('.')}. Check indentation, brackets and quotes.");
    }

    private YamlNode? ReadDocument()
    {
        _parser.Consume<StreamStart>();
        YamlNode? root = null;
        while (_parser.TryConsume<DocumentStart>(out _))
        {
            var node = Read(depth: 0);
            _parser.Consume<DocumentEnd>();
            if (node is not YamlScalar { Text: "" })
                root = root is null ? node
                    : throw node.Place.Error("a second document starts here. Keep one in a file.");
        }

        return root;
    }

    private YamlNode Read(int depth)
    {
        if (_parser.TryConsume<AnchorAlias>(out var alias))
        {
            return _anchors.GetValueOrDefault(alias.Value) ?? throw new Place(_file, alias.Start.Line)
                .Error($"the alias {Wording.Quote(alias.Value.Value)} has no anchor above it. Define it first.");
        }

        var start = _parser.Consume<NodeEvent>();
        var place = new Place(_file, start.Start.Line);
        if (depth > MaxDepth)
            throw place.Error($"the file nests deeper than {MaxDepth} levels. Check the brackets.");

        YamlNode node = start switch
        {
            Scalar scalar => ReadScalar(scalar, place),
            SequenceStart => ReadList(place, depth),
            _ => ReadMap(place, depth),
        };
        if (node.Size > MaxNodes)
            throw place.Error($"aliases unfold to more than {MaxNodes:N0} values. Use fewer.");
        if (!start.Anchor.IsEmpty)
            _anchors[start.Anchor] = node;
        return node;
    }

    private YamlScalar ReadScalar(Scalar scalar, Place place)
    {
        var isQuoted = scalar.Style != ScalarStyle.Plain;
        var before = _text.AsSpan(0, (int)Math.Min(scalar.Start.Index, _text.Length));
        var isBlock = scalar.Style is ScalarStyle.Folded or ScalarStyle.Literal;
        return new YamlScalar(place, scalar.Value, isQuoted, !isQuoted && before is [.., >= '0' and <= '9', ','])
        {
            Source = (_text, isBlock ? Math.Max(before.Length, _text.IndexOf('\n', before.Length)) : before.Length),
        };
    }

    private YamlList ReadList(Place place, int depth)
    {
        List<YamlNode> children = [];
        while (!_parser.TryConsume<SequenceEnd>(out _))
            children.Add(Read(depth + 1));
        return new YamlList(place, children) { Size = 1 + children.Sum(child => child.Size) };
    }

    private YamlMap ReadMap(Place place, int depth)
    {
        var holdsNames = _caseSensitiveUnder == ""
            ? _path.Count == 1
            : _path.Count == 3 && _path[0].Equals(_caseSensitiveUnder, StringComparison.OrdinalIgnoreCase);
        var entries = new OrderedDictionary<string, YamlEntry>(
            holdsNames ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
        while (!_parser.TryConsume<MappingEnd>(out _))
        {
            var node = Read(depth + 1);
            var key = node as YamlScalar ?? throw node.Place.Error("a key must be a plain word. Check the brackets.");
            // In {from: 1,02} the digits after the comma arrive as the next key.
            if (key is { FollowsDigitAndComma: true, Text: [>= '0' and <= '9', ..] }
                && entries.Values.LastOrDefault() is { Value: YamlScalar whole } last)
                throw key.Place.Error(Domain.CommaMessage(last.Key.Text, $"{whole.Text},{key.Text}"));
            if (entries.TryGetValue(key.Text, out var first))
                throw key.Place.Error(
                    $"duplicate key {Wording.Quote(key.Text)}, first on line {first.Key.Place.Line}. Keep one.");
            _path.Add(key.Text);
            entries.Add(key.Text, new YamlEntry(key, Read(depth + 1)));
            _path.RemoveAt(_path.Count - 1);
        }

        var size = 1 + entries.Values.Sum(entry => entry.Value.Size);
        if (size <= MaxNodes && entries.Remove(MergeKey, out var merge))
        {
            foreach (var entry in merge.Value.Items.SelectMany(item => item.AsMap($"'{MergeKey}'", "m: 20").Entries))
                entries.TryAdd(entry.Key.Text, entry);
        }

        return new YamlMap(place, [.. entries.Values]) { Size = size };
    }
}
