namespace EnSweep.Filters;

/// <summary>Extends what is known of each variable to the estimated parameters, which follow the state.</summary>
internal static class AugmentedState
{
    /// <summary>The parameters get no model error, lie nowhere, and are measured in their first spread.</summary>
    /// <param name="system">Its model and its H already take members that carry the parameters.</param>
    /// <param name="parameters">In the order of their rows.</param>
    public static StateSpace WithParameters(this StateSpace system, IReadOnlyList<UnknownParameter> parameters)
    {
        if (parameters.Count == 0)
            return system;
        var size = system.Model.Size;
        var variables = size - parameters.Count;
        return system with
        {
            ModelError = PaddedWithZeros(system.ModelError, size),
            Observations = system.Observations is StridedObservations strided
                ? strided.Within(size)
                : system.Observations,
            Geometry = PaddedWithNowhere(system.Geometry, variables, size),
            Scales = [.. system.Scales ?? Enumerable.Repeat(1.0, variables), .. parameters.Select(each => each.Scale)],
            Walks = [.. parameters.Select(each => each.Walk)],
        };
    }

    private static Covariance PaddedWithZeros(Covariance covariance, int size)
    {
        if (covariance.IsDiagonal)
            return Covariance.Diagonal([.. covariance.Variances.Values, .. new double[size - covariance.Size]]);
        var matrix = new double[size, size];
        for (var i = 0; i < covariance.Size; i++)
        {
            for (var j = 0; j < covariance.Size; j++)
                matrix[i, j] = covariance[i, j];
        }
        return Covariance.FromMatrix(matrix);
    }

    /// <summary>Without a geometry, the variables lie on a ring, one unit apart.</summary>
    private static Geometry PaddedWithNowhere(Geometry? geometry, int variables, int size)
    {
        var periods = geometry?.Periods ?? [variables];
        var coordinates = new double[size, periods.Length];
        for (var i = 0; i < size; i++)
        {
            for (var axis = 0; axis < periods.Length; axis++)
                coordinates[i, axis] = i < variables ? geometry?.Variables[i, axis] ?? i : double.NaN;
        }
        return new Geometry(coordinates, periods, geometry?.Observations);
    }
}
