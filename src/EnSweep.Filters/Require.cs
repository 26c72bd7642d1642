namespace EnSweep.Filters;

/// <summary>Checks of a library user's arguments.</summary>
internal static class Require
{
    public static void That(bool condition, string reason)
    {
        if (!condition)
            throw new ArgumentException(reason);
    }

    public static void Length(int actual, int expected, string name)
    {
        if (actual != expected)
            throw new ArgumentException($"Expected {expected} values, but there are {actual}.", name);
    }

    public static void Shape(Ensemble? ensemble, int variables, int members, string name)
    {
        ArgumentNullException.ThrowIfNull(ensemble, name);
        if (ensemble.Variables != variables || ensemble.Members != members)
        {
            throw new ArgumentException(
                $"Expected {variables} variables and {members} members, but the ensemble has {ensemble.Variables} " +
                $"and {ensemble.Members}.", name);
        }
    }

    public static void Variables(Ensemble ensemble, int variables, string name) =>
        Shape(ensemble, variables, ensemble is null ? 0 : ensemble.Members, name);

    /// <summary>An observation operator also takes members that carry estimated parameters after the state.</summary>
    public static void State(Ensemble ensemble, int variables, string name) =>
        Variables(ensemble, Math.Max(variables, ensemble is null ? 0 : ensemble.Variables), name);

    public static double Finite(double value, string name) =>
        double.IsFinite(value) ? value : throw new ArgumentOutOfRangeException(name, value, "It must be finite.");
}
