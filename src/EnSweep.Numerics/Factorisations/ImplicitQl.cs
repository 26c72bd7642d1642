namespace EnSweep.Numerics;

/// <summary>
/// The implicit QL algorithm with Wilkinson's shift (Golub and Van Loan 2013). Plane rotations diagonalise a symmetric
/// tridiagonal matrix with entries of order one, and are applied to the rows of <paramref name="vectors"/> too.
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
        double sine = 1, cosine = 1, correction = 0;
        for (var i = last - 1; i >= first; i--)
        {
            double bulge = sine * e[i], kept = cosine * e[i];
            var length = Math.Sqrt(Math.FusedMultiplyAdd(lead, lead, bulge * bulge));
            e[i + 1] = length;
            if (length < 1e-140)
            {
                // The block has split here, so the next sweep starts afresh.
                d[i + 1] -= correction;
                e[last] = 0;
                return;
            }
            (sine, cosine) = (bulge / length, lead / length);
            var below = d[i + 1] - correction;
            var rotated = Math.FusedMultiplyAdd(d[i] - below, sine, 2 * kept * cosine);
            correction = sine * rotated;
            d[i + 1] = below + correction;
            lead = Math.FusedMultiplyAdd(cosine, rotated, -kept);
            RotatePair<V>(rows + i * stride, rows + (i + 1) * stride, columns, cosine, sine);
        }
        d[first] -= correction;
        e[first] = lead;
        e[last] = 0;
    }
}
