namespace EnSweep.Numerics;

/// <summary>
/// One pass of a <see cref="RealFft"/>, over blocks of p·s complex numbers, where p is the radix and s the stride. With
/// w = exp(2πi/(p·s)), the j-th butterfly of a block takes its numbers j, j + s, j + 2s, … and computes
///   backward, by decimation in frequency:  yᵣ = wʲʳ·Σₜ xₜ·exp(2πi·rt/p)
///   forward, by decimation in time:        xₜ = Σᵣ (yᵣ/wʲʳ)·exp(−2πi·rt/p)
/// </summary>
internal sealed unsafe class FftPass(int radix, int blocks, int stride)
{
    /// <summary>An odd radix p costs O(p) for each number, so a large one would not be a fast transform.</summary>
    public const int MaxRadix = 31;

    /// <summary>wʲʳ for r from 1 to p − 1, for each j in turn.</summary>
    private readonly RootOfUnity[] _twiddles =
    [
        .. from j in Enumerable.Range(0, stride)
           from r in Enumerable.Range(1, radix - 1)
           select RootOfUnity.Of(j * r, radix * stride),
    ];

    /// <summary>exp(2πi·rt/p) for t from 1 to (p − 1)/2, for each such r in turn.</summary>
    private readonly RootOfUnity[] _roots =
    [
        .. from r in Enumerable.Range(1, (radix - 1) / 2)
           from t in Enumerable.Range(1, (radix - 1) / 2)
           select RootOfUnity.Of(r * t, radix),
    ];

    /// <summary>The direction is a type, so that each gets its own code without branches.</summary>
    public interface IDirection
    {
        static abstract bool IsForward { get; }
    }

    public int Radix => radix;

    /// <summary>How far the backward pass moves the number that ends as zⱼ. The passes' offsets add up.</summary>
    public int OffsetOf(int j) => j / blocks % radix * stride;

    [MethodImpl(Inline)]
    public void Run<V, TDirection>(Complex<V>* z) where V : unmanaged, ILanes<V> where TDirection : struct, IDirection
    {
        var end = z + (nint)radix * blocks * stride;
        fixed (RootOfUnity* twiddles = _twiddles)
        {
            if (radix == 4)
                Radix4<V, TDirection>(z, end, stride, twiddles);
            else if (radix == 2)
                Radix2<V, TDirection>(z, end, stride, twiddles);
            else
                OddRadix<V, TDirection>(z, end, radix, stride, twiddles);
        }
    }

    /// <summary>
    /// A backward pass of radix 4 and stride 1, the squares of the real and imaginary parts, and the forward pass, all
    /// in registers.
    /// </summary>
    [MethodImpl(Hot)]
    public static void SquareInFours<V>(Complex<V>* z, nint length) where V : unmanaged, ILanes<V>
    {
        for (var end = z + length; z != end; z += 4)
        {
            Butterfly(z[0], z[1], z[2], z[3], out var y0, out var y3, out var y2, out var y1);
            AddAndSubtractSquares(y0, y2, out var evenSum, out var evenDifference);
            AddAndSubtractSquares(y1, y3, out var oddSum, out var oddDifference);
            z[0] = evenSum + oddSum;
            z[1] = evenDifference.MinusI(oddDifference);
            z[2] = evenSum - oddSum;
            z[3] = evenDifference.PlusI(oddDifference);
        }
    }

    /// <summary>a² ± b², part by part. It uses only products, since the butterflies keep the adders busy.</summary>
    [MethodImpl(Inline)]
    private static void AddAndSubtractSquares<V>(
        Complex<V> a, Complex<V> b, out Complex<V> sum, out Complex<V> difference)
        where V : unmanaged, ILanes<V>
    {
        Complex<V> square = new(b.Re * b.Re, b.Im * b.Im);
        sum = new(V.Fma(a.Re, a.Re, square.Re), V.Fma(a.Im, a.Im, square.Im));
        difference = sum.Plus(V.Of(-2), square);
    }

    /// <summary>The forward transform of four numbers. The backward one is the same with y₁ and y₃ exchanged.</summary>
    [MethodImpl(Inline)]
    private static void Butterfly<V>(
        Complex<V> x0, Complex<V> x1, Complex<V> x2, Complex<V> x3,
        out Complex<V> y0, out Complex<V> y1, out Complex<V> y2, out Complex<V> y3)
        where V : unmanaged, ILanes<V>
    {
        Complex<V> evenSum = x0 + x2, evenDifference = x0 - x2, oddSum = x1 + x3, oddDifference = x1 - x3;
        y0 = evenSum + oddSum;
        y2 = evenSum - oddSum;
        y1 = evenDifference.MinusI(oddDifference);
        y3 = evenDifference.PlusI(oddDifference);
    }

    [MethodImpl(Hot)]
    private static void Radix4<V, TDirection>(Complex<V>* block, Complex<V>* end, nint s, RootOfUnity* twiddles)
        where V : unmanaged, ILanes<V>
        where TDirection : struct, IDirection
    {
        for (; block != end; block += 4 * s)
        {
            Complex<V>* z0 = block, z1 = z0 + s, z2 = z1 + s, z3 = z2 + s;

            // A block's first butterfly has w⁰ = 1, and needs no products.
            if (TDirection.IsForward)
                Butterfly(*z0, *z1, *z2, *z3, out *z0, out *z1, out *z2, out *z3);
            else
                Butterfly(*z0, *z1, *z2, *z3, out *z0, out *z3, out *z2, out *z1);

            for (RootOfUnity* w = twiddles + 3, last = twiddles + 3 * s; w != last; w += 3)
            {
                z0++;
                z1++;
                z2++;
                z3++;
                Complex<V> x1 = *z1, x2 = *z2, x3 = *z3;
                if (TDirection.IsForward)
                {
                    Butterfly(*z0, x1.Over(w), x2.Over(w + 1), x3.Over(w + 2), out *z0, out *z1, out *z2, out *z3);
                    continue;
                }
                Butterfly(*z0, x1, x2, x3, out *z0, out var y3, out var y2, out var y1);
                *z2 = y2.Times(w + 1);
                *z1 = y1.Times(w);
                *z3 = y3.Times(w + 2);
            }
        }
    }

    [MethodImpl(Hot)]
    private static void Radix2<V, TDirection>(Complex<V>* z, Complex<V>* end, nint s, RootOfUnity* twiddles)
        where V : unmanaged, ILanes<V>
        where TDirection : struct, IDirection
    {
        for (; z != end; z += s)
        {
            for (var w = twiddles; w != twiddles + s; w++, z++)
            {
                Complex<V> a = *z, b = z[s];
                if (TDirection.IsForward)
                    b = b.Over(w);
                *z = a + b;
                z[s] = TDirection.IsForward ? a - b : (a - b).Times(w);
            }
        }
    }

    /// <summary>
    /// The terms t and p − t are taken together, with θ = 2π·rt/p and t from 1 to (p − 1)/2. Backward, that gives
    ///   yᵣ and yₚ₋ᵣ = x₀ + Σ (xₜ + xₚ₋ₜ)·cos θ ± i·Σ (xₜ − xₚ₋ₜ)·sin θ,   each times its power of w
    /// </summary>
    [MethodImpl(Hot)]
    private void OddRadix<V, TDirection>(Complex<V>* z, Complex<V>* end, nint p, nint s, RootOfUnity* twiddles)
        where V : unmanaged, ILanes<V>
        where TDirection : struct, IDirection
    {
        var sums = stackalloc Complex<V>[MaxRadix + 1];
        var differences = sums + (MaxRadix + 1) / 2;
        var half = p / 2;
        fixed (RootOfUnity* roots = _roots)
        {
            for (; z != end; z += (p - 1) * s)
            {
                for (RootOfUnity* w = twiddles - 1, last = w + (p - 1) * s; w != last; w += p - 1, z++)
                {
                    Complex<V> first = *z, total = first;
                    for (nint t = 1; t <= half; t++)
                    {
                        Complex<V> a = z[t * s], b = z[(p - t) * s];
                        if (TDirection.IsForward)
                        {
                            a = a.Over(w + t);
                            b = b.Over(w + p - t);
                        }
                        total += sums[t] = a + b;
                        differences[t] = a - b;
                    }

                    *z = total;
                    var root = roots;
                    for (nint r = 1; r <= half; r++)
                    {
                        Complex<V> even = first, odd = new(V.Of(0), V.Of(0));
                        for (nint t = 1; t <= half; t++, root++)
                        {
                            even = even.Plus(V.Of(root->Cos), sums[t]);
                            odd = odd.Plus(V.Of(root->Sin), differences[t]);
                        }
                        z[r * s] = TDirection.IsForward ? even.MinusI(odd) : even.PlusI(odd).Times(w + r);
                        z[(p - r) * s] = TDirection.IsForward ? even.PlusI(odd) : even.MinusI(odd).Times(w + p - r);
                    }
                }
            }
        }
    }

    public readonly struct Forward : IDirection
    {
        public static bool IsForward => true;
    }

    public readonly struct Backward : IDirection
    {
        public static bool IsForward => false;
    }
}
