using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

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
    /// The greatest of the lanes' sums of squares, which are left in <paramref name="each"/>; NaN if any is.
    /// </summary>
    public static double GreatestSumOfSquares(Batch x, Batch each)
    {
        Inner(x, x, each);
        var greatest = 0.0;
        foreach (var sum in each.Row(0))
            greatest = Math.Max(greatest, sum);
        return greatest;
    }

    /// <summary>Σ xᵢyᵢ, in two chains.</summary>
    [MethodImpl(Inline)]
    public static V Dot<V>(Entries<V> x, Entries<V> y, nint length) where V : unmanaged, ILanes<V>
    {
        V even = V.Of(0), odd = even;
        for (; length > 1; length -= 2, x += 2, y += 2)
            (even, odd) = (V.Fma(x[0], y[0], even), V.Fma(x[1], y[1], odd));
        return length > 0 ? V.Fma(x[0], y[0], even) + odd : even + odd;
    }

    private readonly struct ScaleKernel(Batch factors, Batch x, Batch into) : IBatchKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>(int lane) where V : unmanaged, ILanes<V>
        {
            Entries<V> factor = factors.From<V>(lane), source = x.From<V>(lane), target = into.From<V>(lane);
            for (nint i = 0, at = 0, count = factors.Rows, length = x.Rows / count; i < count; i++)
            {
                var scale = factor[i];
                for (var end = at + length; at < end; at++)
                    target[at] = scale * source[at];
            }
        }
    }

    private readonly unsafe struct SlideKernel(Matrix lines, int first, Batch into) : IBatchKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>(int lane) where V : unmanaged, ILanes<V>
        {
            nint height = into.Height, width = into.Width, stride = lines.Stride;
            var target = into.From<V>(lane);
            fixed (double* start = &lines[0, first + lane])
            {
                for (nint i = 0, at = 0; i < height; i++)
                {
                    var source = start + i;
                    for (var end = at + width; at < end; at++, source += stride)
                        target[at] = V.Load(source);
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
