using EnSweep.Filters;

namespace EnSweep.Equations.Tests;

internal static class Models
{
    public const string Ring = """
        shape: [40]
        parameters: {F: 8}
        rates:
          x: (x[i+1] - x[i-2]) * x[i-1] - x + F
        initial: {x: F + sin(i)}
        dt: 0.05
        """;

    public static LoadedModel Load(string yaml, params (string Name, double Value)[] parameters)
    {
        var system = EquationReader.Read(yaml, "m.yaml");
        return system.Load(system.Dt, parameters.ToDictionary());
    }

    public static Ensemble EnsembleOf(params double[][] members)
    {
        var ensemble = new Ensemble(members[0].Length, members.Length);
        for (var j = 0; j < members.Length; j++)
        {
            for (var i = 0; i < ensemble.Variables; i++)
                ensemble[i, j] = members[j][i];
        }

        return ensemble;
    }

    /// <summary>Member after member. Also checks the zeros that pad the rows, on which all kernels rely.</summary>
    public static double[] ValuesOf(Ensemble ensemble)
    {
        var matrix = ensemble.Values;
        for (var i = 0; i < matrix.Rows; i++)
            Assert.False(matrix.Storage.Slice(i * matrix.Stride, matrix.Stride)[matrix.Columns..].ContainsAnyExcept(0));
        return [.. from j in Enumerable.Range(
            0, matrix.Columns) from i in Enumerable.Range(0, matrix.Rows) select matrix[i, j]];
    }

    public static double[] Advance(this LoadedModel loaded, int steps, long firstStep = 0)
    {
        var state = EnsembleOf(loaded.InitialState);
        loaded.Model.Advance(state, steps, firstStep);
        return ValuesOf(state);
    }
}
