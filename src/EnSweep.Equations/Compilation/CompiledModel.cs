using System.Collections.Concurrent;
using System.Numerics;
using EnSweep.Equations.Graphs;
using EnSweep.Numerics;

namespace EnSweep.Equations.Compilation;

/// <summary>A model's kernels for batches of one size. Each is compiled when it is first needed.</summary>
internal sealed class Kernels(Computation model, int lanes, int members)
{
    public Layout Layout { get; } = new(model, members);

    public Kernel Initial => field ??= Compile(model.Initial);

    public Kernel[] Step => field ??= [.. model.Step.Select(Compile)];

    public Kernel Observe => field ??= Compile(model.Observe);

    private ConcurrentDictionary<Stage, Lazy<Kernel>> Compiled { get; } = new();

    /// <summary>Threads that start together wait for one compilation.</summary>
    private Kernel Compile(Stage stage) =>
        Compiled.GetOrAdd(stage, _ => new(() => StageCompiler.Compile(model, stage, Layout, lanes))).Value;
}

/// <summary>The code of one model, which all runs and threads of a process share.</summary>
internal sealed class CompiledModel
{
    /// <summary>A node that has seen more models than this forgets them, and compiles those in use again.</summary>
    private const int MostModels = 64;

    /// <summary>A batch has fewer members than a vector has lanes if its work space would exceed 32 MB.</summary>
    private const int MostWork = 1 << 22;

    private static readonly ConcurrentDictionary<string, CompiledModel> ByVersion = new();

    /// <summary>By the vectors' lanes, and the batch's members.</summary>
    private readonly Kernels?[,] _kernels = new Kernels[Simd.Block + 1, Simd.Block + 1];

    private readonly int _largestBatch;

    private CompiledModel(Computation model)
    {
        Model = model;
        UsesIndices = model.Graph
            .NeededFor(model.Step.Append(model.Observe).SelectMany(stage => stage.Results), isKnown: _ => false)
            .Exists(node => model.Graph[node].Operation == Operation.Index);
        _largestBatch = LargestBatchOf(model);
    }

    public Computation Model { get; }

    /// <summary>Whether a step or an observation takes i or j as a number.</summary>
    public bool UsesIndices { get; }

    public static CompiledModel Of(string version, Computation model)
    {
        if (ByVersion.Count >= MostModels && !ByVersion.ContainsKey(version))
            ByVersion.Clear();
        return ByVersion.GetOrAdd(version, _ => new(model));
    }

    public static long WorkBytesOf(Computation model) =>
        sizeof(double) * new Layout(model, Math.Min(Simd.Block, LargestBatchOf(model))).Length;

    /// <summary>The kernels for the next batch, when this many members are left.</summary>
    public Kernels For(int membersLeft)
    {
        // Scalars have no sites with which to fill a vector, so a smaller batch would gain nothing.
        var lanes = Simd.Bits / 64;
        var members = Model.Grid.Axes == 0
            ? lanes
            : Math.Min(Math.Min(lanes, _largestBatch), (int)BitOperations.RoundUpToPowerOf2((uint)membersLeft));
        return _kernels[lanes, members]
            ?? Interlocked.CompareExchange(ref _kernels[lanes, members], new(Model, lanes, members), null)
            ?? _kernels[lanes, members]!;
    }

    private static int LargestBatchOf(Computation model) =>
        1 << BitOperations.Log2((ulong)Math.Max(1, MostWork / new Layout(model, 1).Length));
}
