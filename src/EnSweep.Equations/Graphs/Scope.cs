using EnSweep.Equations.Syntax;
using EnSweep.Input;
using EnSweep.Input.Yaml;

namespace EnSweep.Equations.Graphs;

/// <summary>The names that a model's expressions may use. It checks an expression, and adds it to the graph.</summary>
internal sealed class Scope
{
    private static readonly string[] Axes = ["i", "j"];

    private readonly Dictionary<string, (int Node, string Meaning)> _names = [];
    private readonly Graph _graph;
    private readonly int _axes;

    /// <param name="graph">Receives the operations.</param>
    /// <param name="axes">Of the grid; 0 for a system of scalars.</param>
    public Scope(Graph graph, int axes)
    {
        _graph = graph;
        _axes = axes;
        _names["pi"] = (graph.Constant(Math.PI), "the number π");
        _names["t"] = (graph.Scalar(Graph.TimeSlot), "the time");
        for (var axis = 0; axis < axes; axis++)
            _names[Axes[axis]] = (graph.Add(new(Operation.Index) { Datum = axis }), "an index of the grid");
    }

    /// <summary>Says why a name that the model has cannot be used yet; null for any other name.</summary>
    public Func<string, string?> WhyNotYet { get; set; } = _ => null;

    /// <param name="name">As the file has it.</param>
    /// <param name="node">What it stands for.</param>
    /// <param name="meaning">Completes "it is already …".</param>
    public void Declare(YamlScalar name, int node, string meaning)
    {
        if (!_names.TryAdd(name.Text, (node, meaning)))
            throw name.PlaceOf(0).Error($"'{name.Text}' is already {_names[name.Text].Meaning}. Choose another name.");
    }

    /// <returns>The node of its value.</returns>
    /// <exception cref="BadInputException">It uses a name or a function wrongly, or the model is too large.</exception>
    public int Add(Definition definition)
    {
        var node = Add(definition, definition.Value);
        if (_graph.Count > EquationLimits.Operations)
            throw definition.Error(definition.Value, $"the model has over {EquationLimits.Operations:N0} operations.");
        return _graph.StoredFields().Count <= EquationLimits.StoredFields ? node : throw definition.Error(
            definition.Value, $"the model shifts or averages over {EquationLimits.StoredFields} intermediate fields.");
    }

    private int Add(Definition source, Expression expression) => expression switch
    {
        Number { Value: var value } => double.IsFinite(value)
            ? _graph.Constant(value)
            : throw source.Error(expression, "this number is too large. The largest is about 1e308."),
        Reference reference => Shift(source, reference, Find(source, reference)),
        _ => Apply(source, (Call)expression),
    };

    private int Find(Definition source, Reference reference)
    {
        var name = reference.Name;
        if (_names.TryGetValue(name, out var known))
            return known.Node;
        throw source.Error(reference, WhyNotYet(name)
            ?? (Functions.Named.ContainsKey(name) ? $"'{name}' is a function. Write {name}(…)."
            : $"unknown name {Wording.Quote(name)}. {Wording.Suggest(name, _names.Keys)}"));
    }

    private int Apply(Definition source, Call call)
    {
        var name = call.Function;
        if (ExpressionParser.IsName(name))
        {
            if (!Functions.Named.TryGetValue(name, out var count))
            {
                throw source.Error(call, _names.ContainsKey(name)
                    ? $"'{name}' is no function. Write * for a product, and [ ] round an index."
                    : $"unknown function {Wording.Quote(name)}. {Wording.Suggest(name, [.. Functions.Named.Keys])}");
            }

            if (count != call.Arguments.Length)
                throw source.Error(call, $"'{name}' takes {count} argument(s), and here has {call.Arguments.Length}.");
            if (name == "mean" && _axes == 0)
                throw source.Error(call, "'mean' averages a field over its grid, and this model has no 'shape'.");
        }

        return Functions.Apply(_graph, name, Array.ConvertAll(call.Arguments, argument => Add(source, argument)));
    }

    private int Shift(Definition source, Reference reference, int field)
    {
        if (reference.Indices is [])
            return field;
        if (reference.Indices.Length != _axes)
        {
            throw source.Error(reference, _axes == 0
                ? $"'{reference.Name}' has an index, but this model has no grid. Add one, such as 'shape: [40]'."
                : $"give one index for each axis of the grid, as in "
                    + $"{reference.Name}[{string.Join(", ", Axes[.._axes])}].");
        }

        var offset = (OffsetOf(source, reference.Indices[0], "i"),
            _axes == 2 ? OffsetOf(source, reference.Indices[1], "j") : 0);
        return offset == (0, 0) || !_graph.IsField(field)
            ? field
            : _graph.Add(new(Operation.Shift, field) { Offset = offset });
    }

    /// <summary>An index can only move by a fixed number of sites, so it never leaves the state.</summary>
    private static int OffsetOf(Definition source, Expression index, string axis) => index switch
    {
        Reference { Indices: [] } plain when plain.Name == axis => 0,
        Call { Function: "+" or "-", Arguments: [Reference { Indices: [] } from, Number { Value: var sites }] } call
            when from.Name == axis && double.IsInteger(sites) && sites <= EquationLimits.Reach =>
            (int)(call.Function == "+" ? sites : -sites),
        _ => throw source.Error(
            index, $"this index must be {axis}, or {axis} plus or minus a whole number up to {EquationLimits.Reach}."),
    };
}
