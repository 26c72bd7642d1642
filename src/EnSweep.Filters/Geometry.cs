namespace EnSweep.Filters;

/// <summary>
/// Where a model's variables and observations lie, in up to three dimensions. The local methods measure their
/// distances here. It never changes, so filters and threads may share it.
/// </summary>
public sealed class Geometry
{
    internal const int MostDimensions = 3;

    /// <summary>Checks and copies the coordinates.</summary>
    /// <param name="variables">A row for each variable, and a column for each dimension.</param>
    /// <param name="periods">The length at which each dimension wraps round, or 0. Null if none does.</param>
    /// <param name="observations">
    /// A row for each observation. Null puts each at the variable that <see cref="ILocatedObservations"/> names.
    /// </param>
    /// <exception cref="ArgumentException">The shapes disagree, or a number is not finite.</exception>
    public Geometry(double[,] variables, IReadOnlyList<double>? periods = null, double[,]? observations = null)
    {
        ArgumentNullException.ThrowIfNull(variables);
        var dimensions = variables.GetLength(1);
        Require.That(dimensions is >= 1 and <= MostDimensions,
            $"The coordinates have {dimensions} dimensions. Give 1 to {MostDimensions}.");
        Periods = periods is null ? new double[dimensions] : [.. periods];
        Require.That(Periods.Length == dimensions && Periods.All(period => period >= 0 && double.IsFinite(period)),
            $"Give a period for each of the {dimensions} dimensions: its length, or 0 if it does not wrap round.");
        Variables = Copy(variables, "variables");
        Observations = observations is null ? null : Copy(observations, "observations");
    }

    internal double[] Periods { get; }

    internal double[,] Variables { get; }

    internal double[,]? Observations { get; }

    private double[,] Copy(double[,] points, string whose)
    {
        Require.That(points.GetLength(1) == Periods.Length,
            $"The {whose} have {points.GetLength(1)} coordinates each, where {Periods.Length} are due.");
        Require.That(points.Cast<double>().All(double.IsFinite), $"The coordinates of the {whose} must be finite.");
        return (double[,])points.Clone();
    }
}
