using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>The inverse of the Cholesky factor of S = LLᵀ, which both inverts S and orthonormalises.</summary>
internal sealed unsafe class Cholesky(Workspace workspace, int size)
{
    /// <summary>A pivot below this share of its diagonal entry is rounding error: S counts as singular.</summary>
    private const double SmallestPivot = 1e-13;

    private readonly Matrix _eliminated = workspace.Square(size);
    private readonly Matrix _transposed = workspace.Square(size);

    /// <summary>L⁻¹.</summary>
    public Matrix InverseFactor { get; } = workspace.Square(size);

    /// <summary>False if S is not positive definite to working precision, or not finite.</summary>
    public bool TryFactorise(Matrix s)
    {
        Shape.RequireSame(s, _eliminated);
        s.CopyTo(_eliminated);
        InverseFactor.SetIdentity();
        var succeeded = false;
        Run(new Kernel(s, _eliminated, InverseFactor, ref succeeded));
        return succeeded;
    }

    /// <summary>into = S⁻¹.</summary>
    public void Invert(Matrix into) => Product.Symmetric(InverseFactor, InverseFactor, into);

    /// <summary>into = XL⁻ᵀ, whose columns are orthonormal if S = XᵀX.</summary>
    public void Normalise(Matrix x, Matrix into)
    {
        InverseFactor.TransposeTo(_transposed);
        Product.Multiply(x, _transposed, into);
    }

    /// <summary>Gaussian elimination on [S | I], which leaves L⁻¹ on the right once the rows are scaled.</summary>
    private readonly ref struct Kernel(Matrix s, Matrix eliminated, Matrix inverse, ref bool succeeded) : IKernel
    {
        private readonly ref bool _succeeded = ref succeeded;

        [MethodImpl(Hot)]
        public void Run<V>() where V : unmanaged, ILanes<V>
        {
            nint size = s.Rows, stride = s.Stride;
            fixed (double* original = s, left = eliminated, right = inverse)
            {
                for (nint k = 0; k < size; k++)
                {
                    double* pivotRow = left + k * stride, inverseRow = right + k * stride;
                    var pivot = pivotRow[k];
                    if (!(pivot > SmallestPivot * original[k * stride + k] && pivot < double.MaxValue))
                        return;

                    // By symmetry, the pivot's row holds the multipliers of the rows below.
                    var minusReciprocal = V.Of(-1 / pivot);
                    for (var j = (k + 1) & -V.Count; j < size; j += V.Count)
                        AddToRowsBelow(V.Load(pivotRow + j) * minusReciprocal, pivotRow, left + j, k, size, stride);
                    var scale = V.Of(1 / Math.Sqrt(pivot));
                    for (nint j = 0; j <= k; j += V.Count)
                    {
                        var piece = V.Load(inverseRow + j);
                        AddToRowsBelow(piece * minusReciprocal, pivotRow, right + j, k, size, stride);
                        V.Store(piece * scale, inverseRow + j);
                    }
                }
            }
            _succeeded = true;
        }

        [MethodImpl(Inline)]
        private static void AddToRowsBelow<V>(
            V piece, double* multipliers, double* column, nint k, nint size, nint stride)
            where V : unmanaged, ILanes<V>
        {
            var target = column + (k + 1) * stride;
            for (var i = k + 1; i < size; i++, target += stride)
                V.Store(V.Fma(V.Of(multipliers[i]), piece, V.Load(target)), target);
        }
    }
}
