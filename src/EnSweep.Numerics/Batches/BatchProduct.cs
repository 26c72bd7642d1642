namespace EnSweep.Numerics;

/// <summary>C = AB, lane by lane. The steps between A's entries let it be read transposed.</summary>
internal readonly struct BatchProduct(Batch a, int rowStep, int innerStep, Batch b, Batch c) : IBatchKernel
{
    [MethodImpl(Inline)]
    public void Run<V>(int lane) where V : unmanaged, ILanes<V>
    {
        if (c.Height >= 3 && c.Width >= 3)
            ByTiles<V>(lane);
        else if (c.Height >= 3)
            ByColumns<V>(lane);
        else
            ByEntries<V>(lane);
    }

    /// <summary>Works in tiles of three by three. The last ones overlap those before.</summary>
    [MethodImpl(Hot)]
    private void ByTiles<V>(int lane) where V : unmanaged, ILanes<V>
    {
        nint height = c.Height, width = c.Width, inner = b.Height;
        Spacing<V> down = Spacing<V>.Of(rowStep), along = Spacing<V>.Of(innerStep), below = Spacing<V>.Of(width);
        Entries<V> first = a.From<V>(lane), second = b.From<V>(lane), result = c.From<V>(lane);
        for (nint nextRow = 0; nextRow < height; nextRow += 3)
        {
            var i = Math.Min(nextRow, height - 3);
            for (nint nextColumn = 0; nextColumn < width; nextColumn += 3)
            {
                var j = Math.Min(nextColumn, width - 3);
                Triple<V> c0 = default, c1 = default, c2 = default;
                Entries<V> left = first + i * rowStep, right = second + j;
                for (var k = inner; k != 0; k--, left += along, right += below)
                {
                    var row = new Triple<V>(right);
                    c0.Add(left[0], row);
                    c1.Add(left[down], row);
                    c2.Add(left[down.Twice], row);
                }
                var target = result + (i * width + j);
                c0.Store(target);
                c1.Store(target += below);
                c2.Store(target + below);
            }
        }
    }

    /// <summary>Multiplies by a vector, three entries at a time, with even and odd k in separate sums.</summary>
    [MethodImpl(Hot)]
    private void ByColumns<V>(int lane) where V : unmanaged, ILanes<V>
    {
        nint height = c.Height, width = c.Width, inner = b.Height;
        Spacing<V> down = Spacing<V>.Of(rowStep), along = Spacing<V>.Of(innerStep), below = Spacing<V>.Of(width);
        Entries<V> first = a.From<V>(lane), second = b.From<V>(lane), result = c.From<V>(lane);
        for (nint j = 0; j < width; j++)
        {
            for (nint nextRow = 0; nextRow < height; nextRow += 3)
            {
                var i = Math.Min(nextRow, height - 3);
                Triple<V> even = default, odd = default;
                Entries<V> left = first + i * rowStep, right = second + j;
                for (var k = inner >> 1; k != 0; k--, left += along.Twice, right += below.Twice)
                {
                    even.Add(right[0], new Triple<V>(left, down));
                    odd.Add(right[below], new Triple<V>(left + along, down));
                }
                if ((inner & 1) == 1)
                    even.Add(right[0], new Triple<V>(left, down));
                (even + odd).Store(result + (i * width + j), below);
            }
        }
    }

    [MethodImpl(Hot)]
    private void ByEntries<V>(int lane) where V : unmanaged, ILanes<V>
    {
        nint height = c.Height, width = c.Width, inner = b.Height, down = rowStep, along = innerStep;
        Entries<V> left = a.From<V>(lane), right = b.From<V>(lane), result = c.From<V>(lane);
        for (nint i = 0; i < height; i++)
        {
            for (nint j = 0; j < width; j++)
            {
                var sum = V.Of(0);
                for (nint k = 0, l = i * down, r = j; k < inner; k++, l += along, r += width)
                    V.AddProduct(ref sum, left[l], right[r]);
                result[i * width + j] = sum;
            }
        }
    }
}
