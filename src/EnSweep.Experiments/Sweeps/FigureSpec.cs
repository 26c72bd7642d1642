using EnSweep.Experiments.Parameters;

namespace EnSweep.Experiments.Sweeps;

/// <summary>An entry under <c>figures:</c>: the best RMSE against one parameter, a curve for each way the rest vary.</summary>
/// <param name="Name">Of the files in <c>figures/</c>.</param>
/// <param name="Title">The user's text, if any.</param>
/// <param name="X">The horizontal axis.</param>
/// <param name="Where">The cells to show: those that match any one of these, or all if there is none.</param>
internal sealed record FigureSpec(string Name, string? Title, Parameter X, IReadOnlyList<IReadOnlyList<Axis>> Where)
{
    /// <summary>A parameter that does not apply to the cell excludes nothing.</summary>
    public bool Shows(Settings cell) => Where.Count == 0
        || Where.Any(axes => axes.All(axis => cell[axis.Parameter] is not { } value || axis.Values.Contains(value)));
}
