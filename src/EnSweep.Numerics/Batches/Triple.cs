using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>
/// Three neighbouring entries of a batch in registers: three chains of arithmetic hide each other's latency.
/// </summary>
internal struct Triple<V> where V : unmanaged, ILanes<V>
{
    public V A, B, C;

    [MethodImpl(Inline)]
    public Triple(Entries<V> source) => (A, B, C) = (source[0], source[1], source[2]);

    /// <summary>this += factor × other.</summary>
    [MethodImpl(Inline)]
    public void Add(V factor, in Triple<V> other)
    {
        A = V.Fma(factor, other.A, A);
        B = V.Fma(factor, other.B, B);
        C = V.Fma(factor, other.C, C);
    }

    [MethodImpl(Inline)]
    public readonly void Store(Entries<V> target)
    {
        target[0] = A;
        target[1] = B;
        target[2] = C;
    }
}
