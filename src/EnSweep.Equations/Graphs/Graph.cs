namespace EnSweep.Equations.Graphs;

internal enum Operation
{
    // These have no operands.
    Constant,
    Scalar,
    Index,
    Variable,

    // These read their operand at other sites, so it must be in an array.
    Shift,
    Mean,

    // A comparison gives a mask, which only Select takes.
    Less,
    LessOrEqual,
    Equal,
    Select,

    Add,
    Subtract,
    Multiply,
    Divide,
    MultiplyAdd,
    Negate,
    Abs,
    Min,
    Max,
    Sqrt,
    Power,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Atan,
    Tanh,
}

/// <summary>One operation, with the numbers of up to three earlier nodes as its operands.</summary>
internal readonly record struct Node(Operation Operation, int A = -1, int B = -1, int C = -1)
{
    /// <summary>The bits of a constant, the slot of a scalar, the axis of an index, or a variable's number.</summary>
    public long Datum { get; init; }

    /// <summary>Of a variable: which copy of the state. Null is the copy that a kernel takes as its input.</summary>
    public int? Copy { get; init; }

    /// <summary>Of a shift: the sites along each axis.</summary>
    public (int I, int J) Offset { get; init; }

    public IEnumerable<int> Operands => ((int[])[A, B, C]).Where(operand => operand >= 0);
}

/// <summary>
/// All operations of a model, in an order in which each follows its operands. An operation that is asked for twice is
/// there once. Nothing is reordered or fused, so a result has the bits that the expression gives as written.
/// </summary>
internal sealed class Graph
{
    /// <summary>The scalars that a kernel is given: the time, the time step, and then the parameters.</summary>
    public const int TimeSlot = 0, StepSlot = 1, FirstParameterSlot = 2;

    private readonly OrderedDictionary<Node, bool> _isField = [];

    public int Count => _isField.Count;

    public Node this[int node] => _isField.GetAt(node).Key;

    public IEnumerable<Node> Nodes => _isField.Keys;

    /// <summary>Whether it differs from site to site. If not, it is computed once, outside the loop.</summary>
    public bool IsField(int node) => _isField.GetAt(node).Value;

    public int Add(Node node)
    {
        var isField = node.Operation is Operation.Index or Operation.Variable
            || (node.Operation != Operation.Mean && node.Operands.Any(IsField));
        _isField.TryAdd(node, isField, out var index);
        return index;
    }

    public int Add(Operation operation, int a, int b = -1, int c = -1) => Add(new Node(operation, a, b, c));

    public int Constant(double value) => Add(new(Operation.Constant) { Datum = BitConverter.DoubleToInt64Bits(value) });

    public int Scalar(int slot) => Add(new(Operation.Scalar) { Datum = slot });

    public int Variable(int number, int? copy = null) => Add(new(Operation.Variable) { Datum = number, Copy = copy });

    public double? ValueOf(int node) =>
        this[node].Operation == Operation.Constant ? BitConverter.Int64BitsToDouble(this[node].Datum) : null;

    /// <summary>The operands of shifts and means that are not variables, and so need an array of their own.</summary>
    public List<int> StoredFields() =>
    [
        .. Nodes.Where(node => node.Operation is Operation.Shift or Operation.Mean).Select(node => node.A)
            .Where(field => this[field].Operation != Operation.Variable).Distinct(),
    ];

    /// <summary>These nodes and all that they depend on, in order.</summary>
    /// <param name="results">The nodes to compute.</param>
    /// <param name="isKnown">Tells the nodes whose operands are not needed.</param>
    public List<int> NeededFor(IEnumerable<int> results, Func<int, bool> isKnown)
    {
        var needed = results.ToHashSet();
        for (var node = Count - 1; node >= 0; node--)
        {
            if (needed.Contains(node) && !isKnown(node))
                needed.UnionWith(this[node].Operands);
        }

        return [.. needed.Order()];
    }
}
