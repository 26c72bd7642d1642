using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>
/// Turns pairs of rows until all are orthogonal, and turns the rows of <paramref name="vectors"/> along. A turn never
/// mixes columns, so each column keeps its own relative accuracy, whatever its size.
/// </summary>
/// <param name="rows">Replaced.</param>
/// <param name="vectors">As many rows.</param>
/// <param name="floor">A squared length that is too small to matter.</param>
internal readonly unsafe struct OneSidedJacobi(Matrix rows, Matrix vectors, double floor) : IKernel
{
    private const double Orthogonal = 1e-15;

    /// <summary>Under ten sweeps are usual; the cap only rules out a hang.</summary>
    private const int MaxSweeps = 40;

    [MethodImpl(Hot)]
    public void Run<V>() where V : unmanaged, ILanes<V>
    {
        nint count = rows.Rows, stride = rows.Stride, step = vectors.Stride;
        fixed (double* x = rows, v = vectors)
        {
            var hasTurned = true;
            for (var sweep = 0; sweep < MaxSweeps && hasTurned; sweep++)
            {
                hasTurned = false;
                for (nint i = 0; i < count; i++)
                {
                    for (var j = i + 1; j < count; j++)
                    {
                        double* a = x + i * stride, b = x + j * stride;
                        double aa = Dot<V>(a, a, stride), bb = Dot<V>(b, b, stride), ab = Dot<V>(a, b, stride);
                        if (!(Math.Abs(ab) > Orthogonal * Math.Sqrt(aa + floor) * Math.Sqrt(bb + floor)))
                            continue;
                        var half = (bb - aa) / (2 * ab);
                        var tangent = 1 / (half + Math.CopySign(Math.Sqrt(half * half + 1), half));
                        var cosine = 1 / Math.Sqrt(1 + tangent * tangent);
                        Turn<V>(a, b, stride, cosine, cosine * tangent);
                        Turn<V>(v + i * step, v + j * step, step, cosine, cosine * tangent);
                        hasTurned = true;
                    }
                }
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Turn<V>(double* a, double* b, nint length, double cosine, double sine)
        where V : unmanaged, ILanes<V>
    {
        V c = V.Of(cosine), s = V.Of(sine), minusS = V.Of(-sine);
        for (nint j = 0; j < length; j += V.Count)
        {
            V x = V.Load(a + j), y = V.Load(b + j);
            V.Store(V.Fma(c, x, minusS * y), a + j);
            V.Store(V.Fma(s, x, c * y), b + j);
        }
    }
}
