namespace EnSweep.Equations.Graphs;

/// <summary>
/// One pass over the grid, which becomes one kernel. It reads a copy of the state, and writes some nodes to arrays.
/// Copy 0 is the state itself. The arrays are numbered copy by copy, and the observations follow them.
/// </summary>
/// <param name="Input">The copy for which the model's variables stand.</param>
/// <param name="Time">When it is evaluated, as a fraction of the time step.</param>
/// <param name="Results">The nodes to write.</param>
/// <param name="FirstArray">Where the first result goes. The others follow.</param>
internal sealed record Stage(int Input, double Time, IReadOnlyList<int> Results, int FirstArray)
{
    public const int Copies = 4;

    /// <summary>x ← f(x). The result goes to a copy first, since other sites still read x.</summary>
    public static Stage[] OfMap(Graph graph, int[] next) =>
    [
        new(Input: 0, Time: 0, next, next.Length),
        new(Input: 1, Time: 0, [.. next.Select((_, variable) => graph.Variable(variable))], 0),
    ];

    /// <summary>
    /// The classical Runge-Kutta step, written with its trial states so that each stage stores one array:
    /// <code>
    /// s₁ = x + ½h·f(x),   s₂ = x + ½h·f(s₁),   s₃ = x + h·f(s₂),
    /// x ← x + (s₁ + 2s₂ + s₃ − 4x)/3 + h·f(s₃)/6
    /// </code>
    /// </summary>
    public static Stage[] OfRungeKutta(Graph graph, int[] rates)
    {
        int Fma(int a, int b, int c) => graph.Add(Operation.MultiplyAdd, a, b, c);
        int Step(double part) => graph.Add(Operation.Multiply, graph.Constant(part), graph.Scalar(Graph.StepSlot));
        int[] Trial(double part) => [.. rates.Select((rate, v) => Fma(Step(part), rate, graph.Variable(v, copy: 0)))];
        int Final(int rate, int v)
        {
            var x = graph.Variable(v, copy: 0);
            var ends = graph.Add(Operation.Add, graph.Variable(v, copy: 1), graph.Variable(v, copy: 3));
            var change = Fma(graph.Constant(-4), x, Fma(graph.Constant(2), graph.Variable(v, copy: 2), ends));
            return Fma(Step(1.0 / 6), rate, Fma(graph.Constant(1.0 / 3), change, x));
        }

        return
        [
            new(Input: 0, Time: 0, Trial(0.5), rates.Length),
            new(Input: 1, Time: 0.5, Trial(0.5), 2 * rates.Length),
            new(Input: 2, Time: 0.5, Trial(1), 3 * rates.Length),
            new(Input: 3, Time: 1, [.. rates.Select(Final)], 0),
        ];
    }
}
