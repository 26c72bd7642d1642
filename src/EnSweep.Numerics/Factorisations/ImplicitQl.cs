using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>
/// Diagonalises a symmetric tridiagonal matrix with entries of order one by plane rotations with Wilkinson's shift,
/// and applies the rotations to the rows of <paramref name="vectors"/>.
/// </summary>
internal readonly unsafe struct ImplicitQl(Vector diagonal, Vector offDiagonal, Matrix vectors) : IKernel
{
    private const double Negligible = 1e-16;

    /// <summary>Two or three sweeps settle an eigenvalue; the cap only rules out a hang.</summary>
    private const int MaxSweeps = 60;

    [MethodImpl(Hot)]
    public void Run<V>() where V : unmanaged, ILanes<V>
    {
        var size = diagonal.Length;
        fixed (double* d = diagonal, e = offDiagonal, rows = vectors)
        {
            for (var first = 0; first < size; first++)
            {
                for (var sweep = 0; sweep < MaxSweeps; sweep++)
                {
                    var last = first;
                    while (last < size - 1 && Math.Abs(e[last]) > Negligible)
                        last++;
                    if (last == first)
                        break;
                    Sweep<V>(d, e, first, last, rows);
                }
            }
        }
    }

    /// <summary>Chases the bulge from the last row of an unreduced block to its first.</summary>
    [MethodImpl(Hot)]
    private void Sweep<V>(double* d, double* e, int first, int last, double* rows) where V : unmanaged, ILanes<V>
    {
        nint stride = vectors.Stride, columns = vectors.Columns;
        var gap = (d[first + 1] - d[first]) / (2 * e[first]);
        var lead = d[last] - d[first] + e[first] / (gap + Math.CopySign(Math.Sqrt(gap * gap + 1), gap));
        double sine = 1, cosine = 1, moved = 0;
        for (var i = last - 1; i >= first; i--)
        {
            double bulge = sine * e[i], kept = cosine * e[i];
            var length = Math.Sqrt(Math.FusedMultiplyAdd(lead, lead, bulge * bulge));
            e[i + 1] = length;
            if (length < 1e-140)
            {
                // The block has split here, so the next sweep starts afresh.
                d[i + 1] -= moved;
                e[last] = 0;
                return;
            }
            (sine, cosine) = (bulge / length, lead / length);
            var below = d[i + 1] - moved;
            var turned = Math.FusedMultiplyAdd(d[i] - below, sine, 2 * kept * cosine);
            moved = sine * turned;
            d[i + 1] = below + moved;
            lead = Math.FusedMultiplyAdd(cosine, turned, -kept);

            V s = V.Of(sine), c = V.Of(cosine), minusS = V.Of(-sine);
            double* upper = rows + i * stride, lower = upper + stride;
            for (nint j = 0; j < columns; j += V.Count)
            {
                V x = V.Load(upper + j), y = V.Load(lower + j);
                V.Store(V.Fma(s, x, c * y), lower + j);
                V.Store(V.Fma(c, x, minusS * y), upper + j);
            }
        }
        d[first] -= moved;
        e[first] = lead;
        e[last] = 0;
    }
}
