using EnSweep.Experiments.Parameters;
using EnSweep.Input;

namespace EnSweep.Experiments.Sweeps;

/// <summary>The product of some axes. A parameter multiplies only the runs that it applies to.</summary>
internal sealed record Grid(IReadOnlyList<Axis> Axes, Place Place)
{
    /// <summary>These vary fastest, which keeps the runs of a cell together.</summary>
    private static readonly Parameter[] Last = [Catalog.Inflation, Catalog.Seed];

    private IEnumerable<Parameter> Dependent =>
        [.. Catalog.Keys.Except([.. Catalog.Deciding, .. Last]), .. OwnKeys, .. Last];

    public IEnumerable<Parameter> OwnKeys => Axes.Select(axis => axis.Parameter).OfType<OwnParameter>();

    /// <summary>The parameter's axis, or else its default.</summary>
    public Axis this[Parameter parameter] => Axes.FirstOrDefault(axis => axis.Parameter.Equals(parameter))
        ?? new Axis(parameter, DefaultsOf(parameter), Place);

    /// <summary>A family's runs, counted without listing them. A double, since a file can ask for 10³⁰.</summary>
    public double Count(Settings family) => Dependent
        .Where(parameter => parameter.AppliesTo(family))
        .Aggregate(1.0, (count, parameter) => count * Math.Max(1, this[parameter].Count));

    /// <summary>The combinations of the parameters that decide which others apply.</summary>
    public IEnumerable<Settings> Families() => Multiply([Catalog.Blank], Catalog.Deciding);

    /// <summary>Whether the parameter applies to any of the runs.</summary>
    public bool Uses(Parameter parameter) => Families().Any(parameter.AppliesTo);

    /// <summary>The families' runs. A program's parameter multiplies those that hold its default.</summary>
    public IEnumerable<Settings> Expand(IEnumerable<Settings> families) => Multiply(families, Dependent);

    private static object[] DefaultsOf(Parameter parameter) =>
        parameter == Catalog.Inflation ? [.. Catalog.PaperInflations.Cast<object>()]
        : parameter.Default is { } value ? [value]
        : [];

    private IEnumerable<Settings> Multiply(IEnumerable<Settings> partial, IEnumerable<Parameter> parameters) =>
        parameters.Aggregate(partial, (runs, parameter) =>
        {
            var values = new Lazy<object[]>(() => [.. this[parameter].Values]);
            return runs.SelectMany(run => parameter.AppliesTo(run) && values.Value.Length > 0
                ? values.Value.Select(value => run.With(parameter, value))
                : [run]);
        });
}
