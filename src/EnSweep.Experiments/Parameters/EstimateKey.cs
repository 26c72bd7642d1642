using System.Diagnostics.CodeAnalysis;

namespace EnSweep.Experiments.Parameters;

/// <summary>
/// One of the three numbers under <c>estimate: {NAME: {…}}</c>, whose columns are NAME_guess, NAME_spread and
/// NAME_walk. It is swept, tuned and stored as a declared parameter is. Its declared name is NAME.guess and so on,
/// which no model can declare.
/// </summary>
public sealed class EstimateKey : CustomParameter
{
    /// <summary>The key under which a grid lists them.</summary>
    public new const string Group = "estimate";

    public const string Guess = "guess", Spread = "spread", Walk = "walk";

    [SetsRequiredMembers]
    public EstimateKey(string estimated, string part)
        : base($"{estimated}.{part}", $"{estimated}_{part}")
    {
        Estimated = estimated;
        Part = part;
        Title = part switch
        {
            Guess => $"First guess of {estimated}",
            Spread => $"Spread of the first guess of {estimated}",
            _ => $"Random step of {estimated} in a cycle",
        };
        AppliesTo = _ => true;
    }

    public static IReadOnlyList<string> Parts { get; } = [Guess, Spread, Walk];

    /// <summary>The name of the model's parameter.</summary>
    public string Estimated { get; }

    /// <summary>One of <see cref="Parts"/>.</summary>
    public string Part { get; }

    /// <summary>False if its columns would be mistaken for others, such as q_estimated or start_spread.</summary>
    public static bool IsFreeName(string name) => DeclaredParameter.IsName(name)
        && name.ToLowerInvariant() is not ("q" or "start")
        && name.ToLowerInvariant().Split('_')[0] is not ("rmse" or "param");

    /// <summary>The names of the parameters that these keys are about, in order.</summary>
    public static List<string> NamesIn(IEnumerable<Parameter> keys) =>
        [.. keys.OfType<EstimateKey>().Select(key => key.Estimated).Distinct().Order(StringComparer.OrdinalIgnoreCase)];

    /// <summary>The names of the parameters that a run estimates, in the order of their rows.</summary>
    public static List<string> NamesIn(Settings run) =>
        NamesIn(run.CustomValues.Keys.Select(name => Split(name, '.')).OfType<EstimateKey>());

    /// <summary>The key that is written as a name, the separator and a part; null for any other text.</summary>
    internal static EstimateKey? Split(string text, char separator) =>
        text.LastIndexOf(separator) is > 0 and var at && text[(at + 1)..].ToLowerInvariant() is var part
        && Parts.Contains(part) && IsFreeName(text[..at])
            ? new(text[..at], part)
            : null;

    public override object Parse(string text, Place place) =>
        (Part == Guess ? Domain.Finite : Domain.NotNegative).Parse(Name, text, place);

    public override bool Admits(object value) => base.Admits(value) && (Part == Guess || value is >= 0.0);
}
