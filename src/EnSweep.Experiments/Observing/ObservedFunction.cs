using EnSweep.Equations;

namespace EnSweep.Experiments.Observing;

/// <summary>
/// What an instrument makes of the value x at its place: f(x + a·x²), with f from <c>obs_operator</c>.
/// </summary>
internal static class ObservedFunction
{
    public const string Identity = "x";

    public static Domain<string> Texts { get; } = new("an expression in x, such as atan(x)", text =>
    {
        try
        {
            // Every stored run has this key, and nearly all have its default.
            return text == Identity ? Identity : ValueFunction.Read(text).Text;
        }
        catch (BadInputException)
        {
            return null;
        }
    });

    /// <summary>Replaces each value by what is observed. Null if that is the value itself.</summary>
    public static Action<Ensemble>? Of(RunSpec run)
    {
        var square = run.Get(Catalog.ObsSquare);
        var text = run.Get(Catalog.ObsOperator);
        Action<Ensemble>? first = square == 0 ? null : values => AddSquare(values, square);
        Action<Ensemble>? second = text == Identity ? null : ValueFunction.Read(text).Apply;
        return first + second;
    }

    private static void AddSquare(Ensemble values, double square)
    {
        foreach (ref var x in values.Values.Storage)
            x += square * x * x;
    }
}
