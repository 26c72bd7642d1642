namespace EnSweep.Numerics;

/// <summary>
/// Modified Gram-Schmidt on rows: x ← x − Σ(qᵢ·x)qᵢ over the earlier rows qᵢ, then x ← x/‖x‖ (Golub and Van Loan 2013).
/// A row that depends on the earlier ones is replaced by a coordinate axis, so any rank will do.
/// </summary>
internal readonly unsafe struct GramSchmidt(Matrix matrix, int first, int count) : IKernel
{
    /// <summary>A row is dependent if no more than this share of its squared length is left.</summary>
    private const double Dependent = 1e-24;

    /// <summary>Makes some rows orthonormal to each other and to those before them, which must be so already.</summary>
    public static void Orthonormalise(Matrix matrix, int first, int count)
    {
        Shape.Require(first >= 0 && first + count <= Math.Min(matrix.Rows, matrix.Columns));
        Simd.Run(new GramSchmidt(matrix, first, count));
    }

    [MethodImpl(Hot)]
    public void Run<V>() where V : unmanaged, ILanes<V>
    {
        int stride = matrix.Stride, columns = matrix.Columns;
        fixed (double* rows = matrix)
        {
            for (var i = first; i < first + count; i++)
            {
                var row = rows + (nint)i * stride;
                var isNew = TryNormalise<V>(rows, row, stride);

                // The axes are spread evenly over the variables, so that they favour no part of the state.
                var axis = (int)((long)(i - first) * columns / count);
                for (var tried = 0; !isNew && tried < columns; tried++)
                {
                    new Span<double>(row, stride).Clear();
                    row[(axis + tried) % columns] = 1;
                    isNew = TryNormalise<V>(rows, row, stride);
                }
            }
        }
    }

    /// <summary>Projects twice, which is enough for orthogonality to working precision. NaN passes through.</summary>
    [MethodImpl(Hot)]
    private static bool TryNormalise<V>(double* rows, double* row, nint stride) where V : unmanaged, ILanes<V>
    {
        var before = Dot<V>(row, row, stride);
        for (var pass = 0; pass < 2; pass++)
        {
            for (var earlier = rows; earlier < row; earlier += stride)
                AddScaled(V.Of(-Dot<V>(earlier, row, stride)), earlier, row, stride);
        }
        var after = Dot<V>(row, row, stride);
        if (after <= Dependent * before || after < 1e-280)
            return false;
        var scale = V.Of(1 / Math.Sqrt(after));
        for (nint j = 0; j < stride; j += V.Count)
            V.Store(V.Load(row + j) * scale, row + j);
        return true;
    }
}
