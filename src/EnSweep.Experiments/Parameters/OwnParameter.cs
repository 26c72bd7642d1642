using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.Experiments.Parameters;

/// <summary>
/// A number that a user's model or method declares. It applies to the runs whose settings hold a value for it, and is
/// known by its name in any letter case.
/// </summary>
internal sealed class OwnParameter : Parameter
{
    /// <summary>The key of a grid under which they stand.</summary>
    public const string Group = "params";

    private const string Prefix = "param_";

    public OwnParameter(string declaredName)
        : base(Prefix + declaredName, "declared by a model or method of your own")
    {
        DeclaredName = declaredName;
        AppliesTo = run => run[this] is not null;
    }

    public string DeclaredName { get; }

    /// <summary>A run's programs. An assumed model's parameter gets a prefix if the true model has it too.</summary>
    public static IEnumerable<ProgramIdentity> Distinguish(Settings run, IReadOnlyList<ProgramIdentity> programs)
    {
        bool IsModel(ProgramIdentity program, string name) => program.Role == Role.Model && program.Name == name;
        var taken = programs.Where(program => IsModel(program, run.Get(Catalog.Model)))
            .SelectMany(program => program.Parameters, (_, key) => key.Name)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        DeclaredParameter Renamed(DeclaredParameter key) =>
            taken.Contains(key.Name) ? key with { Name = Assumed.Prefix + key.Name } : key;
        return programs.Select(program => Assumed.HasOwnModel(run) && IsModel(program, Assumed.ModelOf(run))
            ? program with { Parameters = [.. program.Parameters.Select(Renamed)] }
            : program);
    }

    public override Type ValueType => typeof(double);

    /// <summary>The parameter that has this column, such as <c>param_u</c>.</summary>
    public static OwnParameter? Find(string column) =>
        column.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase)
        && column[Prefix.Length..] is var name && DeclaredParameter.IsName(name)
            ? new(name)
            : null;

    /// <summary>Those of any of the runs, by name.</summary>
    public static IEnumerable<Parameter> In(IEnumerable<Settings> runs) => runs
        .SelectMany(run => run.Own.Keys)
        .Distinct(StringComparer.OrdinalIgnoreCase)
        .Order(StringComparer.OrdinalIgnoreCase)
        .Select(name => new OwnParameter(name));

    public override object Parse(string text, Place place) => Domain.Boolean.TryParse(text.Trim()) is bool isOn
        ? (isOn ? 1.0 : 0.0)
        : Domain.Finite.Parse(DeclaredName, text, place);

    public override bool Admits(object value) => value is double number && double.IsFinite(number);

    public override bool Equals(object? obj) =>
        obj is OwnParameter other && Name.Equals(other.Name, StringComparison.OrdinalIgnoreCase);

    public override int GetHashCode() => Name.GetHashCode(StringComparison.OrdinalIgnoreCase);
}
