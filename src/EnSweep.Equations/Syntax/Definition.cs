using EnSweep.Input;
using EnSweep.Input.Yaml;

namespace EnSweep.Equations.Syntax;

/// <summary>An entry such as <c>S: -beta * S * I</c>: a name and its expression.</summary>
internal sealed record Definition(YamlScalar Key, YamlScalar Source, Expression Value)
{
    public string Name => Key.Text;

    /// <summary>The entries under a key of a model; none if the key is missing.</summary>
    public static List<Definition> AllIn(YamlMap model, string key) =>
    [
        .. from entry in EntriesOf(model, key, "x: 1 - x")
           let source = entry.Value.AsScalar(entry.Key.Text)
           select new Definition(entry.Key, source, ExpressionParser.Parse(source)),
    ];

    /// <summary>The entries under a key of a model, each with a name that an expression could use.</summary>
    public static IEnumerable<YamlEntry> EntriesOf(YamlMap model, string key, string example)
    {
        var entries = model[key]?.AsMap($"'{key}'", example).Entries ?? [];
        if (entries.Count > EquationLimits.Names)
            throw model[key]!.Place.Error($"'{key}' has over {EquationLimits.Names} names. Use fields: see 'shape'.");
        return entries.Select(entry => entry.Key.Text.Length <= 64 && ExpressionParser.IsName(entry.Key.Text)
            ? entry
            : throw entry.Key.PlaceOf(0).Error(
                $"{Wording.Quote(entry.Key.Text)} cannot be a name. Use up to 64 letters, digits and '_', starting "
                + "with a letter. Within { }, an expression that has a comma must be in quotes."));
    }

    public BadInputException Error(Expression at, string causeAndCure) => Source.PlaceOf(at.Offset).Error(causeAndCure);

    public override string ToString() => $"{Name}={Value}";
}
