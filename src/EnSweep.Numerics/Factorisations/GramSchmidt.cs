using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>Orthonormalises rows in order, whatever their rank: a row that adds nothing new is replaced.</summary>
internal readonly unsafe struct GramSchmidt(Matrix matrix, int first, int count) : IKernel
{
    /// <summary>What is left of a dependent row's squared length, at most.</summary>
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

                // Spread over the variables, the replacements favour no part of the state.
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
            {
                var overlap = V.Of(-Dot<V>(earlier, row, stride));
                for (nint j = 0; j < stride; j += V.Count)
                    V.Store(V.Fma(overlap, V.Load(earlier + j), V.Load(row + j)), row + j);
            }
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
