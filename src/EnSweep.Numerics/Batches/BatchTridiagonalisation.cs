namespace EnSweep.Numerics;

/// <summary>
/// <see cref="Tridiagonalisation"/> of a batch of lower triangles S, packed row after row, into T's diagonal and
/// off-diagonal. Each row is replaced by the v of its reflection I + βvvᵀ, with β on the diagonal. A reflection is S ←
/// S + vwᵀ + wvᵀ, with w = βSv + (β²vᵀSv/2)v. The scratch holds two vectors as long as the diagonal.
/// </summary>
internal readonly struct BatchTridiagonalisation(Batch packed, Batch scratch, Batch diagonal, Batch offDiagonal)
    : IBatchKernel
{
    /// <summary>Keeps β finite for a row of zeros.</summary>
    private const double Tiny = 1e-280;

    /// <summary>Each reflection is applied while the next one's Sv is summed, so S is read once for both.</summary>
    [MethodImpl(Hot)]
    public void Run<V>(int lane) where V : unmanaged, ILanes<V>
    {
        nint size = diagonal.Rows;
        Entries<V> s = packed.From<V>(lane), w = scratch.From<V>(lane), applied = w + size;
        Entries<V> d = diagonal.From<V>(lane), e = offDiagonal.From<V>(lane), v = w;
        for (nint j = 0; j < size; j++)
            w[j] = V.Of(0);
        for (var k = size - 1; k >= 0; k--)
        {
            var next = s + k * (k + 1) / 2;
            V vk = v[k], wk = w[k], square = V.Of(0);
            d[k] = V.Fma(vk + vk, wk, next[k]);
            if (k == 0)
                break;
            for (nint j = 0; j < k; j++)
            {
                var entry = next[j] = V.Fma(vk, w[j], V.Fma(wk, v[j], next[j]));
                square += entry * entry;
            }

            // The reflector maps the row onto its last axis.
            V last = next[k - 1], length = V.Sqrt(square) | (last & V.Of(-0.0));
            var beta = V.Of(-1) / (V.Fma(last, length, square) + V.Of(Tiny));
            e[k - 1] = V.Of(0) - length;
            next[k - 1] = last + length;
            next[k] = beta;

            ReflectAndApply(s, v, w, next, applied, k);
            var half = V.Of(0.5) * beta * Batched.Dot(next, applied, k) * beta;
            for (nint j = 0; j < k; j++)
                w[j] = V.Fma(half, next[j], beta * applied[j]);
            v = next;
        }
    }

    /// <summary>
    /// S ← S + vwᵀ + wvᵀ, and then y = Sx. Each entry serves its row and its column; rows go in pairs, to share loads.
    /// </summary>
    [MethodImpl(Hot)]
    private static void ReflectAndApply<V>(
        Entries<V> s, Entries<V> v, Entries<V> w, Entries<V> x, Entries<V> y, nint size)
        where V : unmanaged, ILanes<V>
    {
        var upper = s;
        if ((size & 1) == 1)
        {
            y[0] = (s[0] = V.Fma(v[0] + v[0], w[0], s[0])) * x[0];
            upper += 1;
        }
        for (var i = size & 1; i < size; upper += 2 * i + 3, i += 2)
        {
            var lower = upper + (i + 1);
            V v0 = v[i], v1 = v[i + 1], w0 = w[i], w1 = w[i + 1], x0 = x[i], x1 = x[i + 1];
            var between = lower[i] = V.Fma(v1, w0, V.Fma(w1, v0, lower[i]));
            var sum0 = V.Fma(upper[i] = V.Fma(v0 + v0, w0, upper[i]), x0, between * x1);
            var sum1 = V.Fma(lower[i + 1] = V.Fma(v1 + v1, w1, lower[i + 1]), x1, between * x0);
            for (Spacing<V> j = default, end = Spacing<V>.Of(i); j.Bytes != end.Bytes; j = j.Next)
            {
                V vj = v[j], wj = w[j], xj = x[j];
                V a = V.Fma(v0, wj, V.Fma(w0, vj, upper[j])), b = V.Fma(v1, wj, V.Fma(w1, vj, lower[j]));
                upper[j] = a;
                lower[j] = b;
                V.AddProduct(ref sum0, a, xj);
                V.AddProduct(ref sum1, b, xj);
                y[j] = V.Fma(a, x0, V.Fma(b, x1, y[j]));
            }
            y[i] = sum0;
            y[i + 1] = sum1;
        }
    }
}
