using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EnSweep.Equations.Graphs;
using EnSweep.Numerics;

namespace EnSweep.Equations.Compilation;

/// <summary>Some members of an ensemble in a borrowed work space, where the kernels compute on them.</summary>
internal unsafe ref struct Batch : IDisposable
{
    private readonly Computation _model;
    private readonly Layout _layout;
    private readonly double[] _array;
    private readonly double* _work;
    private readonly int _first;
    private PinnedGCHandle<double[]> _pin;

    /// <param name="compiled">The model.</param>
    /// <param name="scalars">The values of the graph's slots.</param>
    /// <param name="first">The batch's first member.</param>
    /// <param name="members">In the whole ensemble.</param>
    public Batch(CompiledModel compiled, ReadOnlySpan<double> scalars, int first, int members)
    {
        Kernels = compiled.For(members - first);
        _model = compiled.Model;
        _layout = Kernels.Layout;
        _first = first;
        Members = Math.Min(_layout.Members, members - first);
        _array = ArrayPool<double>.Shared.Rent((int)_layout.Length + Simd.Block);
        _pin = new(_array);
        _work = (double*)(((nint)_pin.GetAddressOfArrayData() + 63) & -64);
        scalars[..Math.Min(scalars.Length, Graph.FirstParameterSlot)].CopyTo(new(_work, Graph.FirstParameterSlot));
        for (var i = 0; i < _model.Parameters; i++)
        {
            var lanes = new Span<double>(_work + _layout.SlotOfParameter(i), Simd.Block);
            lanes.Fill(scalars[Graph.FirstParameterSlot + i]);
        }

        if (compiled.UsesIndices)
            WriteIndices();
    }

    public Kernels Kernels { get; }

    public int Members { get; }

    public readonly void Run(Kernel kernel, double time)
    {
        _work[Graph.TimeSlot] = time;
        kernel(_work);
    }

    /// <summary>An array from its first site to its last.</summary>
    public readonly Span<double> ArrayOf(int array) => new(_work + _layout.OriginOf(array), _layout.Span);

    public readonly void WriteIndices()
    {
        for (var axis = 0; axis < _model.Grid.Axes; axis++)
        {
            for (var j = 0; j < _model.Grid.Rows; j++)
            {
                var row = _work + _layout.OriginOfIndex(axis) + _layout.OffsetOf(0, j);
                for (var i = 0; i < _model.Grid.Columns; i++)
                    new Span<double>(row + i * _layout.Members, _layout.Members).Fill(axis == 0 ? i : j);
            }
        }
    }

    /// <summary>A batch that is not full also reads some of the zeros that pad the matrix's rows.</summary>
    /// <param name="states">The members.</param>
    /// <param name="carried">The numbers of the parameters whose values are in the rows after the state.</param>
    public readonly void ReadState(Matrix states, ReadOnlySpan<int> carried = default)
    {
        for (var variable = 0; variable < _model.Variables; variable++)
            Transfer(variable, states, variable * _model.Grid.Sites, _model.Grid.Sites, isReading: true);
        for (var i = 0; i < carried.Length; i++)
        {
            var row = _model.Variables * _model.Grid.Sites + i;
            for (var lane = 0; lane < Simd.Block; lane++)
                _work[_layout.SlotOfParameter(carried[i]) + lane] = states[row, _first + lane % _layout.Members];
        }
    }

    public readonly void WriteState(Matrix states)
    {
        for (var variable = 0; variable < _model.Variables; variable++)
            Transfer(variable, states, variable * _model.Grid.Sites, _model.Grid.Sites, isReading: false);
    }

    public readonly void WriteObservations(Matrix observed)
    {
        for (int i = 0, row = 0; i < _model.Observe.Results.Count; i++)
        {
            var sites = _model.SizeOf(_model.Observe.Results[i]);
            Transfer(_model.Observe.FirstArray + i, observed, row, sites, isReading: false);
            row += sites;
        }
    }

    public void Dispose()
    {
        _pin.Dispose();
        ArrayPool<double>.Shared.Return(_array);
    }

    [MethodImpl(Simd.Inline)]
    private static void CopyAs<T>(double* from, nint fromStride, double* to, nint toStride, int sites)
        where T : unmanaged
    {
        for (var i = 0; i < sites; i++, from += fromStride, to += toStride)
            Unsafe.WriteUnaligned(to, Unsafe.ReadUnaligned<T>(from));
    }

    [MethodImpl(Simd.Inline)]
    private static void Copy(double* from, nint fromStride, double* to, nint toStride, int sites, int members)
    {
        if (members == 8)
            CopyAs<Vector512<double>>(from, fromStride, to, toStride, sites);
        else if (members == 4)
            CopyAs<Vector256<double>>(from, fromStride, to, toStride, sites);
        else if (members == 2)
            CopyAs<Vector128<double>>(from, fromStride, to, toStride, sites);
        else
        {
            for (var member = 0; member < members; member++)
                CopyAs<double>(from + member, fromStride, to + member, toStride, sites);
        }
    }

    /// <summary>Copies between an array's first sites and as many rows of a matrix.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly void Transfer(int array, Matrix matrix, int firstRow, int sites, bool isReading)
    {
        var columns = Math.Min(sites, _model.Grid.Columns);
        var inside = _work + _layout.OriginOf(array);
        fixed (double* all = matrix)
        {
            for (var site = 0; site < sites; site += columns, inside += _layout.RowLength)
            {
                var outside = all + (nint)(firstRow + site) * matrix.Stride + _first;
                if (isReading)
                    Copy(outside, matrix.Stride, inside, _layout.Members, columns, _layout.Members);
                else
                    Copy(inside, _layout.Members, outside, matrix.Stride, columns, Members);
            }
        }
    }
}
