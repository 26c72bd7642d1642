namespace EnSweep.Filters;

/// <summary>
/// Where a model's variables and observations lie, in up to three dimensions. The local methods measure their
/// distances here. It never changes, so filters and threads may share it.
/// </summary>
/// <remarks>
/// A point whose coordinates are all NaN lies nowhere. Such a variable, for instance a parameter of the whole domain,
/// takes every observation untapered, as in the method's global form. Such an observation, for instance a domain's
/// mean, reaches every variable untapered.
/// </remarks>
public sealed class Geometry
{
    internal const int MaxDimensions = 3;

    /// <summary>Checks and copies the coordinates.</summary>
    /// <param name="variables">A row for each variable, and a column for each dimension.</param>
    /// <param name="periods">The length at which each dimension wraps round, or 0. Null if none does.</param>
    /// <param name="observations">
    /// A row for each observation. Null puts each at the variable that <see cref="ILocatedObservations"/> names.
    /// </param>
    /// <exception cref="ArgumentException">The shapes disagree, or a point is neither finite nor all NaN.</exception>
    public Geometry(double[,] variables, IReadOnlyList<double>? periods = null, double[,]? observations = null)
    {
        ArgumentNullException.ThrowIfNull(variables);
        var dimensions = variables.GetLength(1);
        Require.That(dimensions is >= 1 and <= MaxDimensions,
            $"The coordinates have {dimensions} dimensions. Give 1 to {MaxDimensions}.");
        Periods = periods is null ? new double[dimensions] : [.. periods];
        Require.That(Periods.Length == dimensions && Periods.All(period => period >= 0 && double.IsFinite(period)),
            $"Give a period for each of the {dimensions} dimensions: its length, or 0 if it does not wrap round.");
        Variables = Copy(variables, "variables");
        Observations = observations is null ? null : Copy(observations, "observations");
        NowhereVariables = [.. Enumerable.Range(0, Variables.GetLength(0)).Where(i => LiesNowhere(Variables, i))];
    }

    internal double[] Periods { get; }

    internal double[,] Variables { get; }

    internal double[,]? Observations { get; }

    internal int[] NowhereVariables { get; }

    internal static bool LiesNowhere(double[,] points, int point) => double.IsNaN(points[point, 0]);

    private double[,] Copy(double[,] points, string whose)
    {
        Require.That(points.GetLength(1) == Periods.Length,
            $"The {whose} have {points.GetLength(1)} coordinates each, where {Periods.Length} are due.");
        for (var point = 0; point < points.GetLength(0); point++)
        {
            double[] place = [.. Enumerable.Range(0, Periods.Length).Select(axis => points[point, axis])];
            if (!place.All(double.IsFinite) && !place.All(double.IsNaN))
            {
                throw new ArgumentException(
                    $"The coordinates of the {whose} must be finite, but number {point + 1} is at " +
                    $"({string.Join(", ", place)}). For one that lies nowhere, make all its coordinates NaN.");
            }
        }
        return (double[,])points.Clone();
    }
}
