namespace EnSweep.Numerics;

/// <summary>
/// Four rows of a matrix, or entries of a vector, handled together because one short row costs more in loop overhead
/// than in arithmetic. A row that is left over is handled as four copies of itself, with a step of zero.
/// </summary>
internal readonly unsafe struct FourRows
{
    private readonly byte* _first;
    private readonly nint _step;

    /// <summary>Points at the rows from <paramref name="first"/> on. <see cref="CountAt"/> gives the count.</summary>
    [MethodImpl(Inline)]
    public FourRows(double* matrix, nint stride, nint first, nint count)
    {
        _first = (byte*)(matrix + first * stride);
        _step = (count >> 2) * stride * sizeof(double);
    }

    [MethodImpl(Inline)]
    public static nint CountAt(nint first, nint rows) => first + 4 <= rows ? 4 : 1;

    [MethodImpl(Inline)]
    public Quartet<V> Load<V>(nint column) where V : unmanaged, ILanes<V>
    {
        byte* a = At(column), c = a + 2 * _step;
        return new(V.Load((double*)a), V.Load((double*)(a + _step)), V.Load((double*)c), V.Load((double*)(c + _step)));
    }

    /// <summary>Puts each row's entry in every lane of its register.</summary>
    [MethodImpl(Inline)]
    public Quartet<V> Broadcast<V>(nint column = 0) where V : unmanaged, ILanes<V>
    {
        byte* a = At(column), c = a + 2 * _step;
        return new(V.Of(*(double*)a), V.Of(*(double*)(a + _step)), V.Of(*(double*)c), V.Of(*(double*)(c + _step)));
    }

    [MethodImpl(Inline)]
    public void Store<V>(nint column, Quartet<V> values) where V : unmanaged, ILanes<V>
    {
        byte* a = At(column), c = a + 2 * _step;
        V.Store(values.A, (double*)a);
        V.Store(values.B, (double*)(a + _step));
        V.Store(values.C, (double*)c);
        V.Store(values.D, (double*)(c + _step));
    }

    /// <summary>Stores only the first lane of each register.</summary>
    [MethodImpl(Inline)]
    public void StoreOne<V>(nint column, Quartet<V> values) where V : unmanaged, ILanes<V>
    {
        byte* a = At(column), c = a + 2 * _step;
        *(double*)a = V.First(values.A);
        *(double*)(a + _step) = V.First(values.B);
        *(double*)c = V.First(values.C);
        *(double*)(c + _step) = V.First(values.D);
    }

    /// <summary>Each row's product with x, in every lane, and in the order of <see cref="Simd.Dot"/>.</summary>
    [MethodImpl(Inline)]
    public Quartet<V> Dot<V>(double* x, nint length) where V : unmanaged, ILanes<V>
    {
        Quartet<V> s0 = default, s1 = default, s2 = default, s3 = default;
        for (nint j = 0; j < length; j += Block)
        {
            s0.Add(V.Load(x + j), Load<V>(j));
            if (V.Count <= 4)
                s1.Add(V.Load(x + j + 4), Load<V>(j + 4));
            if (V.Count == 2)
            {
                s2.Add(V.Load(x + j + 2), Load<V>(j + 2));
                s3.Add(V.Load(x + j + 6), Load<V>(j + 6));
            }
        }
        return (V.Count == 8 ? s0 : V.Count == 4 ? s0 + s1 : s0 + s1 + (s2 + s3)).Totals();
    }

    /// <summary>Each row's sum, in every lane and in the same order.</summary>
    [MethodImpl(Inline)]
    public Quartet<V> Sum<V>(nint length) where V : unmanaged, ILanes<V>
    {
        Quartet<V> s0 = default, s1 = default, s2 = default, s3 = default;
        for (nint j = 0; j < length; j += Block)
        {
            s0 += Load<V>(j);
            if (V.Count <= 4)
                s1 += Load<V>(j + 4);
            if (V.Count == 2)
                (s2, s3) = (s2 + Load<V>(j + 2), s3 + Load<V>(j + 6));
        }
        return (V.Count == 8 ? s0 : V.Count == 4 ? s0 + s1 : s0 + s1 + (s2 + s3)).Totals();
    }

    [MethodImpl(Inline)]
    private byte* At(nint column) => _first + column * sizeof(double);
}

/// <summary>A register for each of <see cref="FourRows"/>.</summary>
internal struct Quartet<V> where V : unmanaged, ILanes<V>
{
    public V A, B, C, D;

    [MethodImpl(Inline)]
    public Quartet(V a, V b, V c, V d) => (A, B, C, D) = (a, b, c, d);

    [MethodImpl(Inline)]
    public static Quartet<V> operator +(Quartet<V> x, Quartet<V> y) => new(x.A + y.A, x.B + y.B, x.C + y.C, x.D + y.D);

    [MethodImpl(Inline)]
    public static Quartet<V> operator -(Quartet<V> x, Quartet<V> y) => new(x.A - y.A, x.B - y.B, x.C - y.C, x.D - y.D);

    [MethodImpl(Inline)]
    public static Quartet<V> operator *(Quartet<V> x, Quartet<V> y) => new(x.A * y.A, x.B * y.B, x.C * y.C, x.D * y.D);

    [MethodImpl(Inline)]
    public static Quartet<V> operator *(Quartet<V> x, V y) => new(x.A * y, x.B * y, x.C * y, x.D * y);

    [MethodImpl(Inline)]
    public static Quartet<V> operator &(Quartet<V> x, V y) => new(x.A & y, x.B & y, x.C & y, x.D & y);

    [MethodImpl(Inline)]
    public static Quartet<V> operator /(Quartet<V> x, V y) => new(x.A / y, x.B / y, x.C / y, x.D / y);

    [MethodImpl(Inline)]
    public readonly Quartet<V> Totals() => new(V.Total(A), V.Total(B), V.Total(C), V.Total(D));

    /// <summary>this += factor × other.</summary>
    [MethodImpl(Inline)]
    public void Add(V factor, Quartet<V> other)
    {
        V.AddProduct(ref A, factor, other.A);
        V.AddProduct(ref B, factor, other.B);
        V.AddProduct(ref C, factor, other.C);
        V.AddProduct(ref D, factor, other.D);
    }

    /// <summary>this·factor + addend, rounded once.</summary>
    [MethodImpl(Inline)]
    public readonly Quartet<V> Fma(V factor, Quartet<V> addend) => new(
        V.Fma(A, factor, addend.A), V.Fma(B, factor, addend.B), V.Fma(C, factor, addend.C), V.Fma(D, factor, addend.D));
}
