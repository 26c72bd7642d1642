namespace EnSweep.Numerics;

/// <summary>
/// The leading principal components of a batch of matrices P = ZZᵀ + diag(c), as many as Z has columns. It uses
/// Householder reduction, bisection and inverse iteration (Golub and Van Loan 2013), none of which branches on the
/// data, so the lanes stay in step. A lane that breaks down, as one with P = 0 does, gives NaN.
/// </summary>
internal sealed class BatchComponents
{
    private readonly Batch _packed, _diagonal, _offDiagonal, _trace, _scratch, _values, _start, _vectors, _pivots;

    public BatchComponents(Workspace workspace, int size, int count)
    {
        Shape.Require(Fits(size, count));
        var padded = RoundUpToThree(count);
        _packed = workspace.Batch(checked(size * (size + 1) / 2));
        _diagonal = workspace.Batch(size);
        _offDiagonal = workspace.Batch(size);
        _scratch = workspace.Batch(2, size);
        _trace = workspace.Batch(1);
        _values = workspace.Batch(padded);
        _start = workspace.Batch(size * padded);
        _vectors = workspace.Batch(size * padded);
        _pivots = workspace.Batch(size, 3);
        var start = new Vector(size * padded);
        new RandomStream(0, 0, 0).FillNormal(start);
        for (var lane = 0; lane < Batch.Lanes; lane++)
            _start.SetLane(lane, start);
    }

    public static bool Fits(int size, int count) => RoundUpToThree(count) <= size;

    /// <summary>into = V√Λ, of Z's shape.</summary>
    public void Find(Batch z, Batch c, Batch into)
    {
        Shape.RequireSame(z, into);
        Shape.Require(z.Height == _diagonal.Rows && c.Rows == z.Height && RoundUpToThree(z.Width) == _values.Rows);
        Batch.Run(new Assemble(z, c, _packed, _trace));
        Batch.Run(new BatchTridiagonalisation(_packed, _scratch, _diagonal, _offDiagonal));
        Batch.Run(new Bisection(_diagonal, _offDiagonal, _scratch, _values));
        _start.CopyTo(_vectors);
        Batch.Run(new InverseIteration(_diagonal, _offDiagonal, _values, _pivots, _vectors));
        Batch.Run(new TransformBack(_packed, _trace, _values, _vectors, into));
    }

    private static int RoundUpToThree(int count) => (count + 2) / 3 * 3;

    /// <summary>Writes the lower triangle of P/trace(P), row after row.</summary>
    private readonly struct Assemble(Batch z, Batch c, Batch packed, Batch trace) : IBatchKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>(int lane) where V : unmanaged, ILanes<V>
        {
            nint size = z.Height, width = z.Width;
            Entries<V> rows = z.From<V>(lane), diagonal = c.From<V>(lane), target = packed.From<V>(lane);
            var sum = Batched.Dot(rows, rows, size * width);
            for (nint i = 0; i < size; i++)
                sum += diagonal[i];
            trace.From<V>(lane)[0] = sum;
            var scale = V.Of(1) / sum;
            for (nint nextRow = 0; nextRow < size; nextRow += 3)
            {
                // The last rows overlap those before. A tile's excess spills into the next row, which is written later.
                var i = Math.Min(nextRow, size - 3);
                for (var j = i; j > -3; j -= 3)
                {
                    nint first = Math.Max(j, 0), corner = i * (i + 1) / 2 + first;
                    FillTile(rows + i * width, rows + first * width, width, scale, target + corner, i);
                }
            }
            for (nint i = 0; i < size; i++)
                target[i * (i + 3) / 2] += scale * diagonal[i];
        }

        [MethodImpl(Inline)]
        private static void FillTile<V>(
            Entries<V> left, Entries<V> right, nint width, V scale, Entries<V> target, nint i)
            where V : unmanaged, ILanes<V>
        {
            Triple<V> c0 = default, c1 = default, c2 = default;
            var down = Spacing<V>.Of(width);
            for (var k = width; k != 0; k--, left += 1, right += 1)
            {
                var others = new Triple<V>(right, down);
                c0.Add(left[0], others);
                c1.Add(left[down], others);
                c2.Add(left[down.Twice], others);
            }
            c0.Times(scale).Store(target);
            c1.Times(scale).Store(target + (i + 1));
            c2.Times(scale).Store(target + (2 * i + 3));
        }
    }

    /// <summary>Undoes the reflections, and gives each vector the length of its component.</summary>
    private readonly struct TransformBack(Batch reflectors, Batch trace, Batch values, Batch vectors, Batch into)
        : IBatchKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>(int lane) where V : unmanaged, ILanes<V>
        {
            nint size = into.Height, kept = into.Width;
            Entries<V> all = vectors.From<V>(lane), target = into.From<V>(lane);
            var down = Spacing<V>.Of(kept);
            for (nint j = 0; j < kept; j++)
            {
                Entries<V> x = all + (j / 3 * 3 * size + j % 3), column = target + j;
                if (j % 3 == 0)
                    Reflect(reflectors.From<V>(lane), x, size);
                var length = V.Sqrt(trace.From<V>(lane)[0] * values.From<V>(lane)[j] & V.OfBits(long.MaxValue));
                for (var left = size; left != 0; left--, x += 3, column += down)
                    column[0] = length * x[0];
            }
        }

        /// <summary>Reflects three vectors. Each reflection also sums the next one's vᵀx, in two chains.</summary>
        [MethodImpl(Hot)]
        private static void Reflect<V>(Entries<V> v, Entries<V> three, nint size) where V : unmanaged, ILanes<V>
        {
            Triple<V> overlap = default;
            for (nint k = 0; k < size; k++, v += k)
            {
                // The last reflector has no successor, so it reads any valid entries and drops their sum.
                Entries<V> x = three, own = v, next = k + 1 < size ? v + (k + 1) : v + -1;
                var weight = next[k + 1];
                Triple<V> even = default, odd = default;
                for (var pairs = k >> 1; pairs != 0; pairs--, own += 2, next += 2, x += 6)
                {
                    even.Add(next[0], Triple<V>.AddAt(x, own[0], overlap));
                    odd.Add(next[1], Triple<V>.AddAt(x + 3, own[1], overlap));
                }
                if ((k & 1) == 1)
                    even.Add(next[0], Triple<V>.AddAt(x, own[0], overlap));
                odd.Add(next[k & 1], new Triple<V>(three + 3 * k));
                overlap = (even + odd).Times(weight);
            }
        }
    }
}
