using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>
/// The leading principal components of a batch of matrices P = ZZᵀ + diag(c), as many as Z has columns. Every step is
/// free of branches on the data, so the lanes stay together: Householder reduction, bisection and inverse iteration.
/// A lane that breaks down, as one with P = 0 does, gives NaN.
/// </summary>
internal sealed class BatchComponents
{
    private readonly Batch _packed, _diagonal, _offDiagonal, _trace, _scratch, _values, _start, _vectors, _pivots;

    public BatchComponents(Workspace workspace, int size, int count)
    {
        Shape.Require(Fits(size, count));
        var padded = InTriples(count);
        _packed = workspace.Batch(checked(size * (size + 1) / 2));
        (_diagonal, _offDiagonal, _scratch) = (workspace.Batch(size), workspace.Batch(size), workspace.Batch(size));
        (_trace, _values) = (workspace.Batch(1), workspace.Batch(padded));
        Batch NewVectors() => workspace.Batch(size, padded);
        (_start, _vectors, _pivots) = (NewVectors(), NewVectors(), NewVectors());
        new RandomStream(0, 0, 0).FillNormal(_start);
    }

    public static bool Fits(int size, int count) => InTriples(count) <= size;

    /// <summary>into = V√Λ, of Z's shape.</summary>
    public void Find(Batch z, Batch c, Batch into)
    {
        Shape.RequireSame(z, into);
        Shape.Require(z.Height == _diagonal.Rows && c.Rows == z.Height && InTriples(z.Width) == _values.Rows);
        Batch.Run(new Assemble(z, c, _packed, _trace));
        Batch.Run(new BatchTridiagonalisation(_packed, _scratch, _diagonal, _offDiagonal));
        Batched.ScaleRows(_offDiagonal, _offDiagonal, _scratch);
        Batch.Run(new Bisection(_diagonal, _scratch, _values));
        _start.CopyTo(_vectors);
        Batch.Run(new InverseIteration(_diagonal, _offDiagonal, _values, _pivots, _vectors));
        Batch.Run(new TransformBack(_packed, _trace, _values, _vectors, into));
    }

    private static int InTriples(int count) => (count + 2) / 3 * 3;

    /// <summary>The lower triangle of P, row after row, divided by its trace.</summary>
    private readonly struct Assemble(Batch z, Batch c, Batch packed, Batch trace) : IBatchKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>(int lane) where V : unmanaged, ILanes<V>
        {
            nint size = z.Height, width = z.Width, at = 0;
            Entries<V> rows = z.From<V>(lane), diagonal = c.From<V>(lane), target = packed.From<V>(lane);
            var sum = Batched.Dot(rows, rows, size * width);
            for (nint i = 0; i < size; i++)
                sum += diagonal[i];
            trace.From<V>(lane)[0] = sum;
            var scale = V.Of(1) / sum;
            for (nint i = 0; i < size; i++)
            {
                nint j = 0;
                for (; j + 2 <= i; j += 3, at += 3)
                    ThreeDots(rows + i * width, rows + j * width, width, scale).Store(target + at);
                for (; j <= i; j++)
                    target[at++] = scale * Batched.Dot(rows + i * width, rows + j * width, width);
                target[at - 1] += scale * diagonal[i];
            }
        }

        /// <summary>Scaled products with three successive rows, summed as <see cref="Batched.Dot"/> does.</summary>
        [MethodImpl(Inline)]
        private static Triple<V> ThreeDots<V>(Entries<V> row, Entries<V> others, nint width, V scale)
            where V : unmanaged, ILanes<V>
        {
            Triple<V> even = default, odd = default;
            var left = width;
            for (; left > 1; left -= 2, row += 2, others += 2)
            {
                even.Add(row[0], new Triple<V>(others, width));
                odd.Add(row[1], new Triple<V>(others + 1, width));
            }
            if (left > 0)
                even.Add(row[0], new Triple<V>(others, width));
            return new() { A = scale * (even.A + odd.A), B = scale * (even.B + odd.B), C = scale * (even.C + odd.C) };
        }
    }

    /// <summary>Undoes the reflections, and gives each vector the length of its component.</summary>
    private readonly struct TransformBack(Batch reflectors, Batch trace, Batch values, Batch vectors, Batch into)
        : IBatchKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>(int lane) where V : unmanaged, ILanes<V>
        {
            nint size = vectors.Height, width = vectors.Width, kept = into.Width;
            Entries<V> x = vectors.From<V>(lane), v = reflectors.From<V>(lane), target = into.From<V>(lane);
            for (nint k = 1; k < size; k++)
            {
                v += k;
                for (nint j = 0; j < width; j += 3)
                    Reflect(v, x + j, k, width);
            }
            for (nint j = 0; j < kept; j++)
            {
                var length = V.Sqrt(trace.From<V>(lane)[0] * values.From<V>(lane)[j] & V.OfBits(long.MaxValue));
                for (nint i = 0; i < size; i++)
                    target[i * kept + j] = length * x[i * width + j];
            }
        }

        [MethodImpl(Inline)]
        private static void Reflect<V>(Entries<V> v, Entries<V> x, nint length, nint width)
            where V : unmanaged, ILanes<V>
        {
            Triple<V> overlap = default;
            var above = x;
            for (nint i = 0; i < length; i++, above += width)
                overlap.Add(v[i], new Triple<V>(above));
            for (nint i = 0; i < length; i++, x += width)
            {
                var row = new Triple<V>(x);
                row.Add(V.Of(0) - v[i], overlap);
                row.Store(x);
            }
        }
    }
}
