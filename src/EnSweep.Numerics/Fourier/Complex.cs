namespace EnSweep.Numerics;

/// <summary>A complex number in each SIMD lane.</summary>
internal readonly unsafe struct Complex<V> where V : unmanaged, ILanes<V>
{
    public readonly V Re;
    public readonly V Im;

    [MethodImpl(Inline)]
    public Complex(V re, V im)
    {
        Re = re;
        Im = im;
    }

    [MethodImpl(Inline)]
    public static Complex<V> operator +(Complex<V> a, Complex<V> b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Inline)]
    public static Complex<V> operator -(Complex<V> a, Complex<V> b) => new(a.Re - b.Re, a.Im - b.Im);

    /// <summary>this + i·b.</summary>
    [MethodImpl(Inline)]
    public Complex<V> PlusI(Complex<V> b) => new(Re - b.Im, Im + b.Re);

    /// <summary>this − i·b.</summary>
    [MethodImpl(Inline)]
    public Complex<V> MinusI(Complex<V> b) => new(Re + b.Im, Im - b.Re);

    /// <summary>this + factor·b.</summary>
    [MethodImpl(Inline)]
    public Complex<V> Plus(V factor, Complex<V> b) => new(V.Fma(factor, b.Re, Re), V.Fma(factor, b.Im, Im));

    [MethodImpl(Inline)]
    public Complex<V> Times(RootOfUnity* w) => Rotated(V.Of(w->Cos), V.Of(w->Sin), V.Of(w->MinusSin));

    [MethodImpl(Inline)]
    public Complex<V> Over(RootOfUnity* w) => Rotated(V.Of(w->Cos), V.Of(w->MinusSin), V.Of(w->Sin));

    [MethodImpl(Inline)]
    private Complex<V> Rotated(V cos, V sin, V minusSin)
    {
        V re = minusSin * Im, im = sin * Re;
        V.AddProduct(ref re, cos, Re);
        V.AddProduct(ref im, cos, Im);
        return new(re, im);
    }
}
