using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>
/// Three evenly spaced entries of a batch in registers: three chains of arithmetic hide each other's latency.
/// </summary>
internal struct Triple<V> where V : unmanaged, ILanes<V>
{
    public V A, B, C;

    [MethodImpl(Inline)]
    public Triple(Entries<V> source, nint step = 1) => (A, B, C) = (source[0], source[step], source[2 * step]);

    /// <summary>this += factor × other.</summary>
    [MethodImpl(Inline)]
    public void Add(V factor, in Triple<V> other)
    {
        A = V.Fma(factor, other.A, A);
        B = V.Fma(factor, other.B, B);
        C = V.Fma(factor, other.C, C);
    }

    [MethodImpl(Inline)]
    public readonly void Store(Entries<V> target, nint step = 1)
    {
        target[0] = A;
        target[step] = B;
        target[2 * step] = C;
    }
}
