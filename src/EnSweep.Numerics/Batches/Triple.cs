namespace EnSweep.Numerics;

/// <summary>Three entries of a batch in registers. Three chains of arithmetic hide each other's latency.</summary>
internal struct Triple<V> where V : unmanaged, ILanes<V>
{
    public V A, B, C;

    [MethodImpl(Inline)]
    public Triple(Entries<V> source) => (A, B, C) = (source[0], source[1], source[2]);

    [MethodImpl(Inline)]
    public Triple(Entries<V> source, Spacing<V> step) => (A, B, C) = (source[0], source[step], source[step.Twice]);

    [MethodImpl(Inline)]
    public Triple(V a, V b, V c) => (A, B, C) = (a, b, c);

    [MethodImpl(Inline)]
    public static Triple<V> operator +(Triple<V> x, Triple<V> y) => new(x.A + y.A, x.B + y.B, x.C + y.C);

    [MethodImpl(Inline)]
    public static Triple<V> operator *(Triple<V> x, Triple<V> y) => new(x.A * y.A, x.B * y.B, x.C * y.C);

    /// <summary>Adds factor × direction to three entries in memory, and returns them.</summary>
    [MethodImpl(Inline)]
    public static Triple<V> AddAt(Entries<V> target, V factor, in Triple<V> direction)
    {
        var sum = new Triple<V>(target);
        sum.Add(factor, direction);
        sum.Store(target);
        return sum;
    }

    [MethodImpl(Inline)]
    public readonly Triple<V> Fma(Triple<V> factor, Triple<V> addend) =>
        new(V.Fma(A, factor.A, addend.A), V.Fma(B, factor.B, addend.B), V.Fma(C, factor.C, addend.C));

    /// <summary>this += factor × other.</summary>
    [MethodImpl(Inline)]
    public void Add(V factor, in Triple<V> other)
    {
        V.AddProduct(ref A, factor, other.A);
        V.AddProduct(ref B, factor, other.B);
        V.AddProduct(ref C, factor, other.C);
    }

    [MethodImpl(Inline)]
    public readonly Triple<V> Times(V factor) => new(A * factor, B * factor, C * factor);

    [MethodImpl(Inline)]
    public readonly void Store(Entries<V> target) => Store(target, Spacing<V>.Of(1));

    [MethodImpl(Inline)]
    public readonly void Store(Entries<V> target, Spacing<V> step)
    {
        target[0] = A;
        target[step] = B;
        target[step.Twice] = C;
    }
}
