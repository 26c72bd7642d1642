using EnSweep.Experiments.Parameters;
using EnSweep.Input;

namespace EnSweep.Experiments.Sweeps;

/// <summary>A plot of the best RMSE against one parameter. What else varies makes the curves.</summary>
/// <param name="Name">Of the files in <c>figures/</c>.</param>
/// <param name="Title">The user's text, if any.</param>
/// <param name="X">The horizontal axis.</param>
/// <param name="Where">The cells to show: those that match any one of these, or all if there is none.</param>
/// <param name="Place">Where the file gives it.</param>
internal sealed record FigureSpec(
    string Name, string? Title, Parameter X, IReadOnlyList<IReadOnlyList<Axis>> Where, Place Place)
{
    /// <summary>Unfolded on first use, and once: a range may have a million values.</summary>
    private List<Dictionary<Parameter, HashSet<object>>> Choices =>
        field ??= [.. Where.Select(axes => axes.ToDictionary(axis => axis.Parameter, axis => axis.Values.ToHashSet()))];

    /// <summary>A parameter that does not apply to the cell excludes nothing.</summary>
    public bool Shows(Settings cell) => Where.Count == 0
        || Choices.Exists(choice => choice.All(key => cell[key.Key] is not { } value || key.Value.Contains(value)));
}
