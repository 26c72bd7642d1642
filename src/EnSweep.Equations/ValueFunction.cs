using EnSweep.Equations.Compilation;
using EnSweep.Equations.Graphs;
using EnSweep.Equations.Syntax;
using EnSweep.Filters;
using EnSweep.Input;
using EnSweep.Input.Yaml;

namespace EnSweep.Equations;

/// <summary>
/// An expression in one value x, such as <c>atan(x)</c>, which is applied to each value of an ensemble. It is compiled
/// as what a model observes of one short field. Threads may share an instance.
/// </summary>
public sealed class ValueFunction
{
    /// <summary>The values that one call of the kernel takes.</summary>
    private const int Chunk = 128;

    private readonly Computation _computation;

    private ValueFunction(string text, Computation computation)
    {
        Text = text;
        _computation = computation;
    }

    /// <summary>The expression without its spaces. It reads back to the same function.</summary>
    public string Text { get; }

    private CompiledModel Compiled => field ??= CompiledModel.Of($"f(x)={Text}", _computation);

    /// <exception cref="BadInputException">It is no expression in x. The message has the line and column.</exception>
    public static ValueFunction Read(YamlScalar source)
    {
        var definition = new Definition(source with { Text = "x" }, source, ExpressionParser.Parse(source));
        var graph = new Graph();
        var scope = new Scope(graph, axes: 0);
        scope.Declare(definition.Key, graph.Variable(0), "the value");
        var result = scope.Add(definition);
        var used = graph.NeededFor([result], isKnown: _ => false);
        if (!graph.IsField(result) || used.Contains(graph.Scalar(Graph.TimeSlot)))
            throw source.PlaceOf(0).Error("this must depend on the value x, and on nothing else, as 'atan(x)' does.");

        var computation = new Computation(
            graph,
            new SiteGrid([Chunk], [true]),
            Parameters: 0,
            Initial: new Stage(Input: 0, Time: 0, [graph.Constant(0)], FirstArray: 0),
            Step: [],
            Observe: new Stage(Input: 0, Time: 0, [result], Stage.Copies));
        return new(string.Concat(source.Text.Where(c => !char.IsWhiteSpace(c))).Replace('−', '-'), computation);
    }

    /// <summary>Reads a text that stands in no file.</summary>
    public static ValueFunction Read(string text) =>
        Read(new YamlScalar(new Place("expression", 1), text, IsQuoted: false, FollowsDigitAndComma: false));

    /// <summary>Replaces each value x by f(x).</summary>
    public void Apply(Ensemble values)
    {
        using var batch = new Batch(Compiled, scalars: [], first: 0, members: 1);
        Span<double> input = batch.ArrayOf(0), output = batch.ArrayOf(_computation.Observe.FirstArray);
        for (var rest = values.Values.Storage; !rest.IsEmpty; rest = rest[Math.Min(Chunk, rest.Length)..])
        {
            var part = rest[..Math.Min(Chunk, rest.Length)];
            part.CopyTo(input);
            batch.Run(batch.Kernels.Observe, time: 0);
            output[..part.Length].CopyTo(part);
        }

        values.Values.ClearPadding();
    }
}
