using EnSweep.Experiments.Parameters;
using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Input.Yaml;

namespace EnSweep.Experiments.Sweeps;

/// <summary>Reads what stands after a parameter's key: a value, a range, or a list of both.</summary>
internal static class AxisReader
{
    private const int MostOwn = 3 * DeclaredParameter.MostOfAProgram;

    private static readonly string[] KeyNames = [.. Catalog.Keys.Select(key => key.Name), OwnParameter.Group];

    /// <summary>A program's parameter may stand under <c>params</c>, or as its column is called.</summary>
    public static IReadOnlyList<Axis> ReadAll(YamlMap map, Func<string, string?>? advice = null)
    {
        var byColumn = map.Entries.ToLookup(entry => OwnParameter.Find(entry.Key.Text) is not null);
        (map with { Entries = [.. byColumn[false]] }).Allow(KeyNames, advice);
        List<Axis> axes = [];
        foreach (var (parameter, entry) in map.Entries.SelectMany(Unfold))
        {
            if (axes.Exists(axis => axis.Parameter.Equals(parameter)))
                throw entry.Key.Place.Error($"'{parameter}' is given twice. Keep one.");
            if (parameter is OwnParameter && axes.Count(axis => axis.Parameter is OwnParameter) == MostOwn)
                throw entry.Key.Place.Error($"a run's programs declare at most {MostOwn} parameters. Remove some.");
            axes.Add(Read(parameter, entry));
        }

        return axes;
    }

    private static IEnumerable<(Parameter, YamlEntry)> Unfold(YamlEntry entry) =>
        Catalog.FindKey(entry.Key.Text) is { } parameter
            ? [(parameter, entry)]
            : entry.Value.AsMap($"'{OwnParameter.Group}'", "u: [0.5, 0.9]").Entries.Select(own =>
                DeclaredParameter.IsName(own.Key.Text)
                    ? ((Parameter)new OwnParameter(own.Key.Text), own)
                    : throw own.Key.Place.Error(
                        $"{Wording.Quote(own.Key.Text)} cannot name a parameter. {DeclaredParameter.NameRule}."));

    private static Axis Read(Parameter parameter, YamlEntry entry)
    {
        var items = entry.Value.Items;
        if (items.Count == 0)
            throw entry.Key.Place.Error($"'{parameter}' has an empty list. Give at least one value.");

        // JSON, which quotes its keys, is written by programs: they use no decimal commas and often no spaces.
        var pairsAreSuspect = parameter.ValueType == typeof(double) && !entry.Key.IsQuoted;
        RefuseDecimalCommas(parameter, items, pairsAreSuspect);
        return new Axis(
            parameter, [.. items.SelectMany(item => ReadItem(parameter, item)).Distinct()], entry.Key.Place);
    }

    private static IEnumerable<object> ReadItem(Parameter parameter, YamlNode item) => item switch
    {
        YamlScalar word when parameter == Catalog.Inflation
            && word.Text.Equals(Words.PaperInflations, StringComparison.OrdinalIgnoreCase) =>
            Catalog.PaperInflations.Cast<object>(),
        YamlScalar value => [parameter.Parse(value.Text, value.Place)],
        YamlMap range => [RangeReader.Read(parameter, range)],
        _ => throw item.Place.Error($"'{parameter}' has a list inside a list. Write one flat list."),
    };

    /// <summary>YAML reads [1,02] as two numbers. [1,2,3] is a list, but [1,5] may mean 1.5.</summary>
    private static void RefuseDecimalCommas(Parameter parameter, IReadOnlyList<YamlNode> items, bool pairsAreSuspect)
    {
        bool Hugs(int index) => index < items.Count && items[index] is YamlScalar { HugsComma: true };

        for (var i = 1; i < items.Count; i++)
        {
            if (!Hugs(i) || items[i - 1] is not YamlScalar whole || items[i] is not YamlScalar fraction)
                continue;
            var hasLeadingZero = fraction.Text is ['0', >= '0' and <= '9', ..];
            var isLonePair = !Hugs(i - 1) && !Hugs(i + 1)
                && (whole.Text.TrimStart('-') + fraction.Text).All(char.IsAsciiDigit);
            if (hasLeadingZero || (pairsAreSuspect && isLonePair))
                throw fraction.Place.Error(Domain.CommaComplaint(parameter.Name, $"{whole.Text},{fraction.Text}"));
        }
    }
}
