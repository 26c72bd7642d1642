using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>
/// Eight small matrices of one shape, one in each lane, so that scalar algebra on them fills whole registers. As a
/// <see cref="Matrix"/> it has a row for each entry, and the entry-by-entry kernels apply as they are.
/// </summary>
internal sealed class Batch(int height, int width) : Matrix(checked(height * width), Lanes)
{
    public const int Lanes = Block;

    public int Height => height;

    public int Width => width;

    public ref double this[int row, int column, int lane]
    {
        [MethodImpl(Inline)]
        get => ref this[row * width + column, lane];
    }

    [MethodImpl(Inline)]
    public static void Run<TKernel>(TKernel kernel) where TKernel : struct, IBatchKernel =>
        Simd.Run(new EveryLane<TKernel>(kernel));

    /// <summary>The entries, row after row, of the lanes that one register holds.</summary>
    [MethodImpl(Inline)]
    public Entries<V> From<V>(int lane) where V : unmanaged, ILanes<V> =>
        new(ref Unsafe.Add(ref GetPinnableReference(), lane));

    [MethodImpl(Hot)]
    public override void AddToDiagonal(double value) => Run(new DiagonalKernel(this, value));

    public void CopyLaneTo(int lane, Matrix target)
    {
        for (var i = 0; i < Rows; i++)
            target[i / target.Columns, i % target.Columns] = this[i, lane];
    }

    public void CopyLaneTo(int lane, Span<double> target)
    {
        for (var i = 0; i < target.Length; i++)
            target[i] = this[i, lane];
    }

    /// <summary>Makes each lane's column a row of the matrix, from a given one on and round to its top.</summary>
    public void SetLanesToRows(Matrix source, int first)
    {
        for (var lane = 0; lane < Lanes; lane++)
        {
            var row = source.Row((first + lane) % source.Rows);
            for (var j = 0; j < row.Length; j++)
                this[j, lane] = row[j];
        }
    }

    public void SetLane(int lane, Matrix source)
    {
        for (var i = 0; i < Rows; i++)
            this[i, lane] = source[i / source.Columns, i % source.Columns];
    }

    private readonly struct EveryLane<TKernel>(TKernel kernel) : IKernel where TKernel : struct, IBatchKernel
    {
        [MethodImpl(Inline)]
        public void Run<V>() where V : unmanaged, ILanes<V>
        {
            for (var lane = 0; lane < Lanes; lane += V.Count)
                kernel.Run<V>(lane);
        }
    }

    private readonly struct DiagonalKernel(Batch batch, double value) : IBatchKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>(int lane) where V : unmanaged, ILanes<V>
        {
            var entries = batch.From<V>(lane);
            for (nint at = 0, end = batch.Rows, step = batch.Width + 1; at < end; at += step)
                entries[at] += V.Of(value);
        }
    }
}

/// <summary>A loop over batches, for one register's worth of lanes.</summary>
internal interface IBatchKernel
{
    void Run<V>(int lane) where V : unmanaged, ILanes<V>;
}

/// <summary>A pointer to the entries of a batch.</summary>
internal readonly ref struct Entries<V> where V : unmanaged, ILanes<V>
{
    private readonly ref double _first;

    [MethodImpl(Inline)]
    public Entries(ref double first) => _first = ref first;

    public ref V this[nint index]
    {
        [MethodImpl(Inline)]
        get => ref Unsafe.As<double, V>(ref Unsafe.Add(ref _first, index * Block));
    }

    [MethodImpl(Inline)]
    public static Entries<V> operator +(Entries<V> entries, nint count) =>
        new(ref Unsafe.Add(ref entries._first, count * Block));
}
