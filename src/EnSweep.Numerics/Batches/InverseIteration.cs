using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>
/// Turns random columns into orthonormal eigenvectors of a batch of tridiagonal matrices T, given rough eigenvalues σ,
/// and refines those. Each solve with T − σI gains as many digits as σ has.
/// </summary>
internal readonly struct InverseIteration(Batch diagonal, Batch offDiagonal, Batch values, Batch pivots, Batch vectors)
    : IBatchKernel
{
    private const int Solves = 3;

    [MethodImpl(Inline)]
    public void Run<V>(int lane) where V : unmanaged, ILanes<V>
    {
        Factorise<V>(lane);
        for (var solve = 0; solve < Solves; solve++)
            Solve<V>(lane);
        for (var column = 0; column < vectors.Width; column++)
            Orthonormalise<V>(lane, column);
    }

    /// <summary>The reciprocals of D in T − σI = LDLᵀ.</summary>
    [MethodImpl(Hot)]
    private void Factorise<V>(int lane) where V : unmanaged, ILanes<V>
    {
        nint size = vectors.Height, width = vectors.Width;
        Entries<V> d = diagonal.From<V>(lane), e = offDiagonal.From<V>(lane);
        Entries<V> shifts = values.From<V>(lane), above = pivots.From<V>(lane);
        for (nint j = 0; j < width; j++)
            above[j] = V.Of(1) / (d[0] - shifts[j]);
        for (nint i = 1; i < size; i++, above += width)
        {
            var coupling = V.Of(0) - e[i - 1] * e[i - 1];
            for (nint j = 0; j < width; j++)
                above[width + j] = V.Of(1) / V.Fma(coupling, above[j], d[i] - shifts[j]);
        }
    }

    [MethodImpl(Hot)]
    private void Solve<V>(int lane) where V : unmanaged, ILanes<V>
    {
        nint size = vectors.Height, width = vectors.Width, at = 0;
        Entries<V> e = offDiagonal.From<V>(lane), reciprocal = pivots.From<V>(lane), x = vectors.From<V>(lane);
        for (; at < width; at++)
            x[at] *= reciprocal[at];
        for (nint i = 1; i < size; i++)
        {
            var coupling = V.Of(0) - e[i - 1];
            for (var end = at + width; at < end; at++)
                x[at] = V.Fma(coupling, x[at - width], x[at]) * reciprocal[at];
        }
        at -= width + 1;
        for (var i = size - 2; i >= 0; i--)
        {
            var coupling = V.Of(0) - e[i];
            for (var end = at - width; at > end; at--)
                x[at] = V.Fma(coupling * reciprocal[at], x[at + width], x[at]);
        }
    }

    /// <summary>Gram-Schmidt parts the vectors of close eigenvalues; xᵀTx then gives the eigenvalue in full.</summary>
    [MethodImpl(Hot)]
    private void Orthonormalise<V>(int lane, nint column) where V : unmanaged, ILanes<V>
    {
        nint size = vectors.Height, width = vectors.Width, end = size * width;
        Entries<V> d = diagonal.From<V>(lane), e = offDiagonal.From<V>(lane);
        Entries<V> all = vectors.From<V>(lane), x = all + column;
        for (nint j = 0; j < column; j++)
        {
            var earlier = all + j;
            var overlap = V.Of(0);
            for (nint at = 0; at < end; at += width)
                overlap -= earlier[at] * x[at];
            for (nint at = 0; at < end; at += width)
                x[at] = V.Fma(overlap, earlier[at], x[at]);
        }

        V square = x[0] * x[0], form = d[0] * square;
        for (nint i = 1, at = width; i < size; i++, at += width)
        {
            square += x[at] * x[at];
            form += x[at] * V.Fma(e[i - 1] + e[i - 1], x[at - width], d[i] * x[at]);
        }
        values.From<V>(lane)[column] = form / square;
        var scale = V.Of(1) / V.Sqrt(square);
        for (nint at = 0; at < end; at += width)
            x[at] *= scale;
    }
}
