namespace EnSweep.Numerics;

/// <summary>Products and norms of batches, lane by lane. A vector is a batch of width 1.</summary>
internal static class Batched
{
    /// <summary>into = AB.</summary>
    [MethodImpl(Hot)]
    public static void Multiply(Batch a, Batch b, Batch into)
    {
        Shape.Require(a.Width == b.Height && into.Height == a.Height && into.Width == b.Width);
        Batch.Run(new BatchProduct(a, a.Width, 1, b, into));
    }

    /// <summary>into = AᵀB.</summary>
    [MethodImpl(Hot)]
    public static void TransposeMultiply(Batch a, Batch b, Batch into)
    {
        Shape.Require(a.Height == b.Height && into.Height == a.Width && into.Width == b.Width);
        Batch.Run(new BatchProduct(a, 1, a.Width, b, into));
    }

    /// <summary>See <see cref="Product.Symmetric(Matrix, Matrix, in Blend, Matrix)"/>.</summary>
    [MethodImpl(Inline)]
    public static void Symmetric(Batch a, Batch b, in Blend blend, Batch into)
    {
        Shape.Require(a.Width == b.Width && into.Height == a.Width && into.Width == a.Width);
        Batch.Run(new BatchSymmetricProduct(a, b, in blend, into));
    }

    /// <summary>
    /// into = diag(factors)·X, where the factors may be a single one for all rows. X may be the result.
    /// </summary>
    [MethodImpl(Hot)]
    public static void ScaleRows(Batch factors, Batch x, Batch into)
    {
        Shape.RequireSame(x, into);
        Shape.Require(factors.Rows == x.Height || factors.Rows == 1);
        Batch.Run(new ScaleKernel(factors, x, into));
    }

    /// <summary>into[i, j] in each lane = lines[j, first + i + lane]: a sliding window.</summary>
    [MethodImpl(Hot)]
    public static void Slide(Matrix lines, int first, Batch into)
    {
        Shape.Require(lines.Rows == into.Width && first >= 0 && first + into.Height + Batch.Lanes <= lines.Columns + 1);
        Batch.Run(new SlideKernel(lines, first, into));
    }

    /// <summary>into (1 × 1) = Σ XᵢⱼYᵢⱼ.</summary>
    [MethodImpl(Hot)]
    public static void Inner(Batch x, Batch y, Batch into)
    {
        Shape.RequireSame(x, y);
        Batch.Run(new InnerKernel(x, y, into));
    }

    /// <summary>
    /// Writes each lane's sum of squares to <paramref name="each"/>, and returns the greatest, or NaN.
    /// </summary>
    public static double GreatestSumOfSquares(Batch x, Batch each)
    {
        Inner(x, x, each);
        var greatest = 0.0;
        foreach (var sum in each.Scalars)
            greatest = Math.Max(greatest, sum);
        return greatest;
    }

    /// <summary>Σ xᵢyᵢ over evenly spaced entries, in four partial sums that do not wait on each other.</summary>
    [MethodImpl(Inline)]
    public static V Dot<V>(Entries<V> x, Entries<V> y, nint length, nint step = 1) where V : unmanaged, ILanes<V>
    {
        V s0 = V.Of(0), s1 = s0, s2 = s0, s3 = s0;
        var next = Spacing<V>.Of(step);
        for (; length > 3; length -= 4, x += next.Twice, y += next.Twice)
        {
            V.AddProduct(ref s0, x[0], y[0]);
            V.AddProduct(ref s1, x[next], y[next]);
            x += next.Twice;
            y += next.Twice;
            V.AddProduct(ref s2, x[0], y[0]);
            V.AddProduct(ref s3, x[next], y[next]);
        }
        for (; length > 0; length--, x += next, y += next)
            V.AddProduct(ref s0, x[0], y[0]);
        return s0 + s1 + (s2 + s3);
    }

    private readonly struct ScaleKernel(Batch factors, Batch x, Batch into) : IBatchKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>(int lane) where V : unmanaged, ILanes<V>
        {
            Entries<V> factor = factors.From<V>(lane), source = x.From<V>(lane), target = into.From<V>(lane);
            nint length = factors.Rows == 1 ? x.Rows : x.Width;
            for (nint rows = factors.Rows; rows != 0; rows--, factor += 1)
            {
                var scale = factor[0];
                var left = length;
                for (; left >= 3; left -= 3, source += 3, target += 3)
                    new Triple<V>(source).Times(scale).Store(target);
                for (; left != 0; left--, source += 1, target += 1)
                    target[0] = scale * source[0];
            }
        }
    }

    private readonly unsafe struct SlideKernel(Matrix lines, int first, Batch into) : IBatchKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>(int lane) where V : unmanaged, ILanes<V>
        {
            nint width = into.Width, stride = lines.Stride;
            var target = into.From<V>(lane);
            fixed (double* start = &lines[0, first + lane])
            {
                for (double* place = start, end = start + into.Height; place != end; place++)
                {
                    var source = place;
                    var left = width;
                    for (; left >= 3; left -= 3, source += 3 * stride, target += 3)
                    {
                        Triple<V> three = new(V.Load(source), V.Load(source + stride), V.Load(source + 2 * stride));
                        three.Store(target);
                    }
                    for (; left != 0; left--, source += stride, target += 1)
                        target[0] = V.Load(source);
                }
            }
        }
    }

    private readonly struct InnerKernel(Batch x, Batch y, Batch into) : IBatchKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>(int lane) where V : unmanaged, ILanes<V> =>
            into.From<V>(lane)[0] = Dot(x.From<V>(lane), y.From<V>(lane), x.Rows);
    }
}
