using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>
/// <see cref="Tridiagonalisation"/> of a batch of lower triangles, stored row after row. Each row is replaced by its
/// reflector v, of I − vvᵀ.
/// </summary>
internal readonly struct BatchTridiagonalisation(Batch packed, Batch scratch, Batch diagonal, Batch offDiagonal)
    : IBatchKernel
{
    /// <summary>Makes the reflector of a row of zeros zero.</summary>
    private const double Tiny = 1e-280;

    [MethodImpl(Hot)]
    public void Run<V>(int lane) where V : unmanaged, ILanes<V>
    {
        Entries<V> s = packed.From<V>(lane), w = scratch.From<V>(lane);
        Entries<V> d = diagonal.From<V>(lane), e = offDiagonal.From<V>(lane);
        for (nint k = diagonal.Rows - 1; k > 0; k--)
        {
            var v = s + k * (k + 1) / 2;
            V square = Batched.Dot(v, v, k), last = v[k - 1];
            var length = V.Sqrt(square) | (last & V.Of(-0.0));
            var scale = V.Of(1) / V.Sqrt(V.Fma(last, length, square) + V.Of(Tiny));
            (d[k], e[k - 1], v[k - 1]) = (v[k], V.Of(0) - length, last + length);
            for (nint j = 0; j < k; j++)
                v[j] *= scale;

            // S ← S + vwᵀ + wvᵀ in the leading corner, with w = (vᵀSv/2)v − Sv.
            Apply(s, v, w, k);
            var half = V.Of(0.5) * Batched.Dot(v, w, k);
            for (nint j = 0; j < k; j++)
                w[j] = half * v[j] - w[j];
            Update(s, v, w, k);
        }
        d[0] = s[0];
    }

    /// <summary>
    /// w = Sv. Each stored entry serves its row and its column; rows go in pairs, to share the loads.
    /// </summary>
    [MethodImpl(Hot)]
    private static void Apply<V>(Entries<V> s, Entries<V> v, Entries<V> w, nint size) where V : unmanaged, ILanes<V>
    {
        w[0] = s[0] * v[0];
        for (var i = size & 1; i < size; i += 2)
        {
            Entries<V> upper = s + i * (i + 1) / 2, lower = upper + (i + 1);
            V first = v[i], second = v[i + 1];
            V sum0 = V.Fma(upper[i], first, lower[i] * second), sum1 = V.Fma(lower[i], first, lower[i + 1] * second);
            for (nint j = 0; j < i; j++)
            {
                V a = upper[j], b = lower[j], vj = v[j];
                sum0 = V.Fma(a, vj, sum0);
                sum1 = V.Fma(b, vj, sum1);
                w[j] = V.Fma(a, first, V.Fma(b, second, w[j]));
            }
            w[i] = sum0;
            w[i + 1] = sum1;
        }
    }

    [MethodImpl(Hot)]
    private static void Update<V>(Entries<V> s, Entries<V> v, Entries<V> w, nint size) where V : unmanaged, ILanes<V>
    {
        if ((size & 1) == 1)
            s[0] = V.Fma(v[0] + v[0], w[0], s[0]);
        for (var i = size & 1; i < size; i += 2)
        {
            Entries<V> upper = s + i * (i + 1) / 2, lower = upper + (i + 1);
            V v0 = v[i], v1 = v[i + 1], w0 = w[i], w1 = w[i + 1];
            for (nint j = 0; j <= i; j++)
            {
                V vj = v[j], wj = w[j];
                upper[j] = V.Fma(v0, wj, V.Fma(w0, vj, upper[j]));
                lower[j] = V.Fma(v1, wj, V.Fma(w1, vj, lower[j]));
            }
            lower[i + 1] = V.Fma(v1 + v1, w1, lower[i + 1]);
        }
    }
}
