using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using EnSweep.Equations.Graphs;
using EnSweep.Numerics;

namespace EnSweep.Equations.Compilation;

/// <summary>
/// Compiles a stage to vector code. Each field that is shifted or averaged is made ready first: computed into its
/// array, given its halo, and summed. One last loop then computes the results.
/// </summary>
internal sealed class StageCompiler
{
    /// <summary>A short loop does four vectors in each trip, so that neighbouring sites share their loads.</summary>
    private const int Unrolling = 4, MostNodesToUnroll = 40;

    private readonly Emitter _code = new();
    private readonly Graph _graph;
    private readonly SiteGrid _grid;
    private readonly Layout _layout;
    private readonly VectorCode _vectors;
    private readonly int _lanes, _input;

    /// <summary>The intermediate fields that are in their arrays by now.</summary>
    private readonly HashSet<int> _stored = [];

    /// <summary>Each loop uses the same locals again, which keeps a large model's stack frame small.</summary>
    private readonly List<LocalBuilder> _locals = [];

    private int _localsInUse;

    private StageCompiler(Computation model, Layout layout, int lanes, int input)
    {
        _graph = model.Graph;
        _grid = model.Grid;
        _layout = layout;
        _lanes = lanes;
        _input = input;
        _vectors = new VectorCode(_code.IL, lanes);
    }

    public static Kernel Compile(Computation model, Stage stage, Layout layout, int lanes)
    {
        var compiler = new StageCompiler(model, layout, lanes, stage.Input);
        compiler.PrepareFields(stage);
        compiler.EmitLoop([.. stage.Results.Select((node, i) => (node, layout.OriginOf(stage.FirstArray + i)))]);
        return compiler._code.Finish();
    }

    /// <summary>Sums each member's sites in their order, so that the bits do not depend on the layout.</summary>
    [MethodImpl(Simd.Hot)]
    private static unsafe void Mean(double* field, double* mean, int columns, int rows, int rowLength, int members)
    {
        for (var member = 0; member < members; member++)
        {
            var sum = 0.0;
            for (var j = 0; j < rows; j++)
            {
                for (var i = 0; i < columns; i++)
                    sum += field[j * rowLength + i * members + member];
            }

            for (var lane = member; lane < Simd.Block; lane += members)
                mean[lane] = sum / (columns * rows);
        }
    }

    private void PrepareFields(Stage stage)
    {
        var readers = _graph.NeededFor(stage.Results, isKnown: _ => false).Where(ReadsOtherSites);
        foreach (var field in readers.GroupBy(node => _graph[node].A).OrderBy(field => field.Key))
        {
            if (_graph[field.Key].Operation != Operation.Variable)
            {
                EmitLoop([(field.Key, _layout.OriginOfStored(field.Key))]);
                _stored.Add(field.Key);
            }

            var origin = OriginOf(field.Key)!.Value;
            EmitHalo(origin, [.. field.Select(node => _graph[node].Offset)]);
            foreach (var mean in field.Where(node => _graph[node].Operation == Operation.Mean))
                EmitMean(origin, _layout.SlotOfMean(mean));
        }
    }

    private bool ReadsOtherSites(int node) => _graph[node].Operation is Operation.Shift or Operation.Mean;

    /// <summary>Where the node's value for the first site can be loaded; null if it must be computed.</summary>
    private int? OriginOf(int index) => _graph[index] switch
    {
        _ when _stored.Contains(index) => _layout.OriginOfStored(index),
        { Operation: Operation.Variable } node => _layout.OriginOfVariable((int)node.Datum, node.Copy ?? _input),
        { Operation: Operation.Index } node => _layout.OriginOfIndex((int)node.Datum),
        { Operation: Operation.Shift } node => OriginOf(node.A) + _layout.OffsetOf(node.Offset.I, node.Offset.J),
        _ => null,
    };

    /// <summary>Fills as much of the halo as the shifts read: the ends of each row, and then whole rows.</summary>
    private void EmitHalo(int origin, (int I, int J)[] shifts)
    {
        static IEnumerable<int> Outside(IEnumerable<int> offsets, int length) =>
            Enumerable.Range(1, Math.Max(0, -offsets.Min())).Select(k => -k)
                .Concat(Enumerable.Range(length, Math.Max(0, offsets.Max())));

        int At(int i, int j) => origin + _layout.OffsetOf(i, j);
        if (shifts.Any(shift => shift.I != 0))
        {
            _code.Repeat(_grid.Rows, _layout.RowLength, () =>
            {
                foreach (var i in Outside(shifts.Select(shift => shift.I), _grid.Columns))
                    _code.Copy(At(_grid.Inside(0, i), 0), At(i, 0), _layout.Members);
            });
        }

        foreach (var j in Outside(shifts.Select(shift => shift.J), _grid.Rows))
            _code.Copy(At(-_layout.Reach.I, _grid.Inside(1, j)), At(-_layout.Reach.I, j), _layout.RowLength);
    }

    private unsafe void EmitMean(int origin, int slot)
    {
        _code.Address(origin);
        _code.Address(slot);
        foreach (var argument in (int[])[_grid.Columns, _grid.Rows, _layout.RowLength, _layout.Members])
            _code.IL.Emit(OpCodes.Ldc_I4, argument);
        _code.IL.Emit(OpCodes.Call, ((Delegate)Mean).Method);
    }

    /// <summary>The loop also runs over the halo between rows, and past the last site. Nothing reads those.</summary>
    private void EmitLoop((int Node, int Origin)[] results)
    {
        _localsInUse = 0;
        var needed = _graph.NeededFor(
            results.Select(result => result.Node), isKnown: node => ReadsOtherSites(node) || _stored.Contains(node));
        Dictionary<int, LocalBuilder> values = [];
        foreach (var node in needed.Where(node => !_graph.IsField(node)))
            values[node] = EmitValue(node, values);

        var fields = needed.FindAll(_graph.IsField);
        void EmitVectors(int first, int count)
        {
            Dictionary<int, LocalBuilder> loaded = [];
            for (var offset = first * _lanes; offset < (first + count) * _lanes; offset += _lanes)
            {
                foreach (var node in fields)
                    values[node] = OriginOf(node) + offset is { } at ? EmitLoad(at, loaded) : EmitValue(node, values);
                foreach (var (node, origin) in results)
                    _code.Store(values[node], origin + offset);
            }
        }

        var perTrip = fields.Count <= MostNodesToUnroll ? Unrolling : 1;
        var (trips, rest) = Math.DivRem((_layout.Span + _lanes - 1) / _lanes, perTrip);
        _code.Repeat(trips, perTrip * _lanes, () => EmitVectors(0, perTrip));
        EmitVectors(trips * perTrip, rest);
    }

    private LocalBuilder EmitLoad(int offset, Dictionary<int, LocalBuilder> loaded)
    {
        if (loaded.TryGetValue(offset, out var value))
            return value;
        _code.Load(_vectors.Type, offset);
        return loaded[offset] = PopIntoLocal();
    }

    private LocalBuilder EmitValue(int index, Dictionary<int, LocalBuilder> values)
    {
        var node = _graph[index];
        switch (node.Operation)
        {
            case Operation.Constant:
                _code.IL.Emit(OpCodes.Ldc_R8, _graph.ValueOf(index)!.Value);
                _vectors.Broadcast();
                break;
            case Operation.Scalar when node.Datum >= Graph.FirstParameterSlot:
                _code.Load(_vectors.Type, _layout.SlotOfParameter((int)node.Datum - Graph.FirstParameterSlot));
                break;
            case Operation.Scalar:
                _code.Load(typeof(double), (int)node.Datum);
                _vectors.Broadcast();
                break;
            case Operation.Mean:
                _code.Load(_vectors.Type, _layout.SlotOfMean(index));
                break;
            default:
                _vectors.Apply(node.Operation, node.Operands.Select(operand => values[operand]));
                break;
        }

        return PopIntoLocal();
    }

    private LocalBuilder PopIntoLocal()
    {
        if (_localsInUse == _locals.Count)
            _locals.Add(_code.IL.DeclareLocal(_vectors.Type));
        _code.IL.Emit(OpCodes.Stloc, _locals[_localsInUse]);
        return _locals[_localsInUse++];
    }
}
