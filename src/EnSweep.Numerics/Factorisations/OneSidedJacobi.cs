namespace EnSweep.Numerics;

/// <summary>
/// The one-sided Jacobi method (Hestenes 1958): rotates pairs of rows until all are orthogonal. A rotation never mixes
/// columns, so each keeps its relative accuracy, whatever its size (Demmel and Veselić 1992).
/// </summary>
/// <param name="rows">The rows, which are rotated in place.</param>
/// <param name="vectors">As many rows again, which get the same rotations.</param>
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
            var hasRotated = true;
            for (var sweep = 0; sweep < MaxSweeps && hasRotated; sweep++)
            {
                hasRotated = false;
                for (nint i = 0; i < count; i++)
                {
                    for (var j = i + 1; j < count; j++)
                    {
                        double* a = x + i * stride, b = x + j * stride;
                        double aa = Dot<V>(a, a, stride), bb = Dot<V>(b, b, stride), ab = Dot<V>(a, b, stride);
                        if (!(Math.Abs(ab) > Orthogonal * Math.Sqrt(aa + floor) * Math.Sqrt(bb + floor)))
                            continue;

                        // tan θ is the smaller root of t² + 2t·cot 2θ − 1 = 0.
                        var cot = (bb - aa) / (2 * ab);
                        var tangent = 1 / (cot + Math.CopySign(Math.Sqrt(cot * cot + 1), cot));
                        var cosine = 1 / Math.Sqrt(1 + tangent * tangent);
                        RotatePair<V>(a, b, stride, cosine, cosine * tangent);
                        RotatePair<V>(v + i * step, v + j * step, step, cosine, cosine * tangent);
                        hasRotated = true;
                    }
                }
            }
        }
    }
}
