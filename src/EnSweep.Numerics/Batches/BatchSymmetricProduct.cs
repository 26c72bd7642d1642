namespace EnSweep.Numerics;

/// <summary><see cref="SymmetricProduct"/> lane by lane, in tiles of three by three. The last ones overlap.</summary>
internal readonly ref struct BatchSymmetricProduct(Batch a, Batch b, ref readonly Blend blend, Batch c) : IBatchKernel
{
    private readonly ref readonly Blend _blend = ref blend;

    [MethodImpl(Hot)]
    public void Run<V>(int lane) where V : unmanaged, ILanes<V>
    {
        nint size = c.Height, inner = b.Height;
        Entries<V> first = a.From<V>(lane), second = b.From<V>(lane), result = c.From<V>(lane);
        if (size < 3)
        {
            ByEntries(first, second, result, size, inner);
        }
        else
        {
            for (nint nextRow = 0; nextRow < size; nextRow += 3)
            {
                var i = Math.Min(nextRow, size - 3);
                for (nint j = 0; j < i; j += 3)
                    FillTile(first + i, second + j, result + (i * size + j), result + (j * size + i), size, inner);
                FillCorner(first + i, second + i, result + (i * size + i), size, inner);
            }
        }

        if (_blend.Addend is null)
            return;
        var addend = ((Batch)_blend.Addend).From<V>(lane);
        V scale = V.Of(_blend.Scale), weight = V.Of(_blend.Weight);
        for (nint at = 0, end = size * size; at < end; at++)
            result[at] = V.Fma(scale, result[at], weight * addend[at]);
        result.AddToDiagonal(V.Of(_blend.Shift), size);
    }

    [MethodImpl(Inline)]
    private static void FillTile<V>(
        Entries<V> left, Entries<V> right, Entries<V> below, Entries<V> above, nint size, nint inner)
        where V : unmanaged, ILanes<V>
    {
        Triple<V> c0 = default, c1 = default, c2 = default;
        var down = Spacing<V>.Of(size);
        for (; inner != 0; inner--, left += down, right += down)
        {
            var row = new Triple<V>(right);
            c0.Add(left[0], row);
            c1.Add(left[1], row);
            c2.Add(left[2], row);
        }
        c0.Store(below);
        c1.Store(below += down);
        c2.Store(below + down);
        new Triple<V>(c0.A, c1.A, c2.A).Store(above);
        new Triple<V>(c0.B, c1.B, c2.B).Store(above += down);
        new Triple<V>(c0.C, c1.C, c2.C).Store(above + down);
    }

    [MethodImpl(Inline)]
    private static void FillCorner<V>(Entries<V> left, Entries<V> right, Entries<V> target, nint size, nint inner)
        where V : unmanaged, ILanes<V>
    {
        Triple<V> last = default;
        V c00 = V.Of(0), c10 = c00, c11 = c00;
        var down = Spacing<V>.Of(size);
        for (; inner != 0; inner--, left += down, right += down)
        {
            var row = new Triple<V>(right);
            var middle = left[1];
            V.AddProduct(ref c00, left[0], row.A);
            V.AddProduct(ref c10, middle, row.A);
            V.AddProduct(ref c11, middle, row.B);
            last.Add(left[2], row);
        }
        new Triple<V>(c00, c10, last.A).Store(target);
        new Triple<V>(c10, c11, last.B).Store(target += down);
        last.Store(target + down);
    }

    [MethodImpl(Hot)]
    private static void ByEntries<V>(Entries<V> left, Entries<V> right, Entries<V> result, nint size, nint inner)
        where V : unmanaged, ILanes<V>
    {
        for (nint i = 0; i < size; i++)
        {
            for (nint j = 0; j <= i; j++)
                result[i * size + j] = result[j * size + i] = Batched.Dot(left + i, right + j, inner, size);
        }
    }
}
