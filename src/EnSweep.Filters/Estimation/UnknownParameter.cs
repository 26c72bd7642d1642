namespace EnSweep.Filters;

/// <summary>
/// A parameter θ of the model that the filter estimates by augmenting the state (Jazwinski 1970; Anderson 2001). Each
/// member carries a value of its own in a row after the state, and the analysis corrects it like any variable:
///   θ₀ ~ N(guess, spread²),   θ ← θ + N(0, walk²) before each forecast,   x ← M(x; θ)
/// </summary>
/// <param name="Name">As the model declares it.</param>
/// <param name="Guess">The mean of the first members' values.</param>
/// <param name="Spread">Their standard deviation.</param>
/// <param name="Walk">The standard deviation of the random step in one cycle.</param>
internal sealed record UnknownParameter(string Name, double Guess, double Spread, double Walk)
{
    /// <summary>The stream of the first values. It differs from every other purpose of a filter's seed.</summary>
    private const ulong FirstValuesPurpose = 101;

    /// <summary>Its value in a twin experiment's true model; null if that has no such parameter.</summary>
    public double? Truth { get; init; }

    /// <summary>The unit in which a filter weighs it against the variables, so that its own does not matter.</summary>
    public double Scale => Spread > 0 ? Spread : Walk > 0 ? Walk : 1;

    /// <summary>Draws the first values of some parameters into an ensemble's last rows.</summary>
    public static void DrawFirstValues(IReadOnlyList<UnknownParameter> parameters, ulong seed, Ensemble into)
    {
        var draw = new Vector(into.Members);
        foreach (var (i, parameter) in parameters.Index())
        {
            new RandomStream(seed, FirstValuesPurpose, i).FillNormal(draw);
            var row = into.Row(into.Variables - parameters.Count + i);
            for (var member = 0; member < row.Length; member++)
                row[member] = parameter.Guess + parameter.Spread * draw[member];
        }
    }
}
