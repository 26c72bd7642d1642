namespace EnSweep.Numerics;

/// <summary>
/// Eight small matrices of one shape, one in each lane, so that scalar algebra on them fills whole registers. The lanes
/// of one register are stored together, entry after entry, which is kinder to the cache when registers are narrow. So a
/// batch works only at the vector width at which it was made, and as a <see cref="Matrix"/> it suits only the
/// entry-by-entry kernels.
/// </summary>
internal sealed class Batch(int height, int width) : Matrix(checked(height * width), Lanes)
{
    public const int Lanes = Block;

    private readonly int _perRegister = Bits / 64;

    public int Height { get; private set; } = height;

    public int Width => width;

    /// <summary>Each lane's value, in a batch of one entry.</summary>
    public Span<double> Scalars => Storage;

    /// <summary>One entry of one lane's matrix. The entries are numbered row after row.</summary>
    public new ref double this[int entry, int lane]
    {
        [MethodImpl(Inline)]
        get => ref Storage[StartOf(lane) + entry * _perRegister];
    }

    public ref double this[int row, int column, int lane] => ref this[row * width + column, lane];

    [MethodImpl(Inline)]
    public static void Run<TKernel>(TKernel kernel) where TKernel : struct, IBatchKernel, allows ref struct
    {
        var bits = Bits;
        for (var lane = 0; lane < Lanes; lane += bits / 64)
        {
            if (bits == 512)
                kernel.Run<Lanes512>(lane);
            else if (bits == 256)
                kernel.Run<Lanes256>(lane);
            else
                kernel.Run<Lanes128>(lane);
        }
    }

    /// <summary>The entries of the lanes that one register holds.</summary>
    [MethodImpl(Inline)]
    public Entries<V> From<V>(int lane) where V : unmanaged, ILanes<V>
    {
        Shape.Require(V.Count == _perRegister);
        return new(ref Unsafe.As<double, V>(ref Unsafe.Add(ref GetPinnableReference(), lane * Rows)));
    }

    /// <summary>Changes each lane's number of rows. The entries then mean nothing.</summary>
    public void SetHeight(int newHeight)
    {
        Height = newHeight;
        Resize(checked(newHeight * width), Lanes);
    }

    [MethodImpl(Hot)]
    public override void AddToDiagonal(double value) => Run(new DiagonalKernel(this, value));

    /// <summary>Copies a row of each lane's matrix to the same lane of a batch of vectors.</summary>
    public void CopyRowTo(int row, Batch target)
    {
        for (var lane = 0; lane < Lanes; lane += _perRegister)
        {
            Storage.Slice(StartOf(lane) + row * width * _perRegister, width * _perRegister)
                .CopyTo(target.Storage[target.StartOf(lane)..]);
        }
    }

    public void CopyLaneTo(int lane, Matrix target)
    {
        for (var i = 0; i < target.Rows; i++)
            CopyLaneTo(lane, target.Row(i), i * target.Columns);
    }

    [MethodImpl(Hot)]
    public void CopyLaneTo(int lane, Span<double> target, int firstEntry = 0)
    {
        var all = Storage;
        for (int i = 0, step = _perRegister, at = StartOf(lane) + firstEntry * step; i < target.Length; i++, at += step)
            target[i] = all[at];
    }

    /// <summary>Sets the lanes' vectors to successive rows of a matrix, wrapping round after its last row.</summary>
    public void SetLanesToRows(Matrix source, int first)
    {
        for (var lane = 0; lane < Lanes; lane++)
            SetLane(lane, source.Row((first + lane) % source.Rows));
    }

    public void SetLane(int lane, Matrix source)
    {
        for (var i = 0; i < source.Rows; i++)
            SetLane(lane, source.Row(i), i * source.Columns);
    }

    [MethodImpl(Inline)]
    public void SetLane(int lane, ReadOnlySpan<double> source, int firstEntry = 0)
    {
        var all = Storage;
        for (int i = 0, step = _perRegister, at = StartOf(lane) + firstEntry * step; i < source.Length; i++, at += step)
            all[at] = source[i];
    }

    [MethodImpl(Inline)]
    private int StartOf(int lane) => (lane & -_perRegister) * Rows + (lane & (_perRegister - 1));

    private readonly struct DiagonalKernel(Batch batch, double value) : IBatchKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>(int lane) where V : unmanaged, ILanes<V> =>
            batch.From<V>(lane).AddToDiagonal(V.Of(value), batch.Width);
    }
}

/// <summary>A loop over batches, for one register's worth of lanes.</summary>
internal interface IBatchKernel
{
    void Run<V>(int lane) where V : unmanaged, ILanes<V>;
}
