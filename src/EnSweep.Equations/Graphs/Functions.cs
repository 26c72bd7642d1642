namespace EnSweep.Equations.Graphs;

/// <summary>The operators and functions of the language, and the operations that each stands for.</summary>
internal static class Functions
{
    /// <summary>A whole power up to this is computed by multiplying.</summary>
    private const int LargestProduct = 8;

    private static readonly Dictionary<(string Name, int Arguments), Func<Graph, int[], int>> All = new()
    {
        [("+", 2)] = Plain(Operation.Add),
        [("-", 2)] = Plain(Operation.Subtract),
        [("*", 2)] = Plain(Operation.Multiply),
        [("/", 2)] = Plain(Operation.Divide),
        [("-", 1)] = (graph, x) =>
            graph.ValueOf(x[0]) is { } value ? graph.Constant(-value) : graph.Add(Operation.Negate, x[0]),
        [("^", 2)] = (graph, x) => Power(graph, x[0], x[1]),
        [("<", 2)] = (graph, x) => Compare(graph, Operation.Less, x[0], x[1]),
        [(">", 2)] = (graph, x) => Compare(graph, Operation.Less, x[1], x[0]),
        [("<=", 2)] = (graph, x) => Compare(graph, Operation.LessOrEqual, x[0], x[1]),
        [(">=", 2)] = (graph, x) => Compare(graph, Operation.LessOrEqual, x[1], x[0]),
        [("==", 2)] = (graph, x) => Compare(graph, Operation.Equal, x[0], x[1]),
        [("!=", 2)] = (graph, x) => Compare(graph, Operation.Equal, x[0], x[1], ifSo: 0),
        [("where", 3)] = (graph, x) => Where(graph, x[0], x[1], x[2]),
        [("mean", 1)] = (graph, x) => graph.IsField(x[0]) ? graph.Add(Operation.Mean, x[0]) : x[0],
        [("abs", 1)] = Plain(Operation.Abs),
        [("min", 2)] = Plain(Operation.Min),
        [("max", 2)] = Plain(Operation.Max),
        [("sqrt", 1)] = Plain(Operation.Sqrt),
        [("exp", 1)] = Plain(Operation.Exp),
        [("log", 1)] = Plain(Operation.Log),
        [("sin", 1)] = Plain(Operation.Sin),
        [("cos", 1)] = Plain(Operation.Cos),
        [("tan", 1)] = Plain(Operation.Tan),
        [("atan", 1)] = Plain(Operation.Atan),
        [("tanh", 1)] = Plain(Operation.Tanh),
    };

    /// <summary>The functions that have a name, each with the number of its arguments.</summary>
    public static IReadOnlyDictionary<string, int> Named { get; } =
        All.Keys.Where(key => char.IsLetter(key.Name[0])).ToDictionary();

    /// <returns>The node of the result.</returns>
    public static int Apply(Graph graph, string name, int[] arguments) =>
        All[(name, arguments.Length)](graph, arguments);

    private static Func<Graph, int[], int> Plain(Operation operation) =>
        (graph, x) => graph.Add(operation, x[0], x.Length > 1 ? x[1] : -1);

    /// <summary>A comparison is 1 where it holds, and 0 elsewhere.</summary>
    private static int Compare(Graph graph, Operation comparison, int a, int b, double ifSo = 1) =>
        graph.Add(Operation.Select, graph.Add(comparison, a, b), graph.Constant(ifSo), graph.Constant(1 - ifSo));

    /// <summary>Takes a where the condition is not 0. A comparison's own mask serves at once.</summary>
    private static int Where(Graph graph, int condition, int a, int b) =>
        graph[condition] is { Operation: Operation.Select } choice
        && (graph.ValueOf(choice.B), graph.ValueOf(choice.C)) is (1, 0)
            ? graph.Add(Operation.Select, choice.A, a, b)
            : graph.Add(Operation.Select, graph.Add(Operation.Equal, condition, graph.Constant(0)), b, a);

    private static int Power(Graph graph, int x, int exponent)
    {
        if (graph.ValueOf(exponent) is not { } n || !double.IsInteger(n) || Math.Abs(n) is 0 or > LargestProduct)
            return graph.Add(Operation.Power, x, exponent);
        var product = Enumerable.Repeat(x, (int)Math.Abs(n)).Aggregate((a, b) => graph.Add(Operation.Multiply, a, b));
        return n > 0 ? product : graph.Add(Operation.Divide, graph.Constant(1), product);
    }
}
