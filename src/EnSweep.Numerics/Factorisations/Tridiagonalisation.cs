namespace EnSweep.Numerics;

/// <summary>
/// Householder reduction S = QᵀTQ of a symmetric matrix with entries of order one to a tridiagonal T, from the last row
/// up (Golub and Van Loan 2013). offDiagonal[i] joins rows i and i + 1. S is overwritten.
/// </summary>
internal readonly unsafe struct Tridiagonalisation(
    Matrix s, Matrix scratch, Vector diagonal, Vector offDiagonal, Matrix q) : IKernel
{
    /// <summary>A row whose squared length is below this needs no reflection.</summary>
    private const double Negligible = 1e-200;

    [MethodImpl(Hot)]
    public void Run<V>() where V : unmanaged, ILanes<V>
    {
        int size = s.Rows, stride = s.Stride;
        q.SetIdentity();
        offDiagonal[size - 1] = 0;
        fixed (double* matrix = s, p = scratch, rotation = q)
        {
            for (var k = size - 1; k > 0; k--)
            {
                // Row k becomes the reflector v of I − vvᵀ, which acts on the first k variables.
                var v = matrix + k * stride;
                diagonal[k] = v[k];
                new Span<double>(v + k, stride - k).Clear();
                offDiagonal[k - 1] = MakeReflector<V>(v, k);
                ReflectBothSides<V>(matrix, v, p, k, stride);
            }
            diagonal[0] = *matrix;

            // Q = H₁H₂… is built from the left so that it fills only a growing corner.
            for (var k = 1; k < size; k++)
            {
                var v = matrix + k * stride;
                for (var row = rotation; row < rotation + k * stride; row += stride)
                    AddScaled(V.Of(-Dot<V>(row, v, k)), v, row, k);
            }
        }
    }

    /// <summary>Replaces a row by the reflector that maps it onto its last axis, and returns its entry there.</summary>
    [MethodImpl(Inline)]
    private static double MakeReflector<V>(double* v, int length) where V : unmanaged, ILanes<V>
    {
        var square = Dot<V>(v, v, length);
        var last = v[length - 1];
        var reflected = -Math.CopySign(Math.Sqrt(square), last);
        v[length - 1] = last - reflected;
        var scale = V.Of(square < Negligible ? 0 : 1 / Math.Sqrt(square - last * reflected));
        for (var j = 0; j < length; j += V.Count)
            V.Store(V.Load(v + j) * scale, v + j);
        return reflected;
    }

    /// <summary>S ← S − vwᵀ − wvᵀ in the leading corner, with w = Sv − (vᵀSv/2)v.</summary>
    [MethodImpl(Inline)]
    private static void ReflectBothSides<V>(double* matrix, double* v, double* w, int length, int stride)
        where V : unmanaged, ILanes<V>
    {
        new Span<double>(w, stride).Clear();
        for (var i = 0; i < length; i++)
            w[i] = -Dot<V>(matrix + i * stride, v, length);
        AddScaled(V.Of(-0.5 * Dot<V>(w, v, length)), v, w, length);
        for (var j = 0; j < length; j += V.Count)
        {
            V vj = V.Load(v + j), wj = V.Load(w + j);
            var target = matrix + j;
            for (var i = 0; i < length; i++, target += stride)
                V.Store(V.Fma(V.Of(v[i]), wj, V.Fma(V.Of(w[i]), vj, V.Load(target))), target);
        }
    }
}
