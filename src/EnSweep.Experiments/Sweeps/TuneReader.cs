using EnSweep.Experiments.Tuning;
using EnSweep.Input.Yaml;

namespace EnSweep.Experiments.Sweeps;

/// <summary>Reads <c>tune</c>: a parameter's name, or a list of them.</summary>
internal static class TuneReader
{
    public static Tune Read(YamlNode? node, IReadOnlyList<Grid> grids)
    {
        if (node is null)
            return Tune.Default;
        var own = grids.SelectMany(grid => grid.CustomKeys).Distinct().Cast<CustomParameter>().ToList();
        return new Tune([.. node.Items.SelectMany(item => KeysOf(item.AsScalar("tune"), own)).Distinct()], node.Place);
    }

    /// <summary>A declared parameter may be named as u or as param_u. <c>params</c> means all in the grids.</summary>
    private static List<Parameter> KeysOf(YamlScalar word, List<CustomParameter> own)
    {
        var name = word.Text.Trim();
        bool Is(string other) => name.Equals(other, StringComparison.OrdinalIgnoreCase);

        if (Is(CustomParameter.Group))
        {
            return own.FindAll(key => key is not EstimateKey) is [_, ..] declared
                ? [.. declared]
                : throw word.Place.Error($"no grid has '{name}' to tune. Add some.");
        }

        var key = own.Find(key => Is(key.Name)) ?? Catalog.FindKey(name) ?? own.Find(key => Is(key.DeclaredName));
        if (key is null)
        {
            var cure = SweepReader.Tuning.TryParse(name) is not null
                ? $"Did you mean 'tuning: {name}'?"
                : Wording.Suggest(name, [.. Catalog.Keys.Where(Tune.Allows).Concat(own).Select(key => key.Name)]);
            throw word.Place.Error($"unknown parameter {Wording.Quote(name)} in 'tune'. {cure}");
        }

        return Tune.Allows(key) ? [key] : throw word.Place.Error(
            $"'{key}' cannot be tuned. Remove it from 'tune': "
            + (key == Catalog.Seed ? "the best is a mean over the seeds." : "each of its values gets its own best."));
    }
}
