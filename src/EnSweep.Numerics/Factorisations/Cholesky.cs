using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>The Cholesky factor of S = LLᵀ and its inverse, which both inverts S and orthonormalises.</summary>
/// <param name="workspace">Where the matrices go.</param>
/// <param name="size">Of S.</param>
/// <param name="smallestPivot">As a share of its diagonal entry. The default is rounding error.</param>
internal sealed unsafe class Cholesky(Workspace workspace, int size, double smallestPivot = 1e-13)
{
    private readonly Matrix _transposed = workspace.Square(size);

    /// <summary>Lᵀ.</summary>
    public Matrix TransposedFactor { get; } = workspace.Square(size);

    /// <summary>L⁻¹.</summary>
    public Matrix InverseFactor { get; } = workspace.Square(size);

    /// <summary>False if S is not positive definite or not finite, or has a smaller pivot.</summary>
    public bool TryFactorise(Matrix s)
    {
        Shape.RequireSame(s, TransposedFactor);
        var succeeded = false;
        Run(new Kernel(s, smallestPivot, TransposedFactor, InverseFactor, ref succeeded));
        return succeeded;
    }

    /// <summary>into = S⁻¹.</summary>
    public void Invert(Matrix into) => Product.Symmetric(InverseFactor, InverseFactor, into);

    /// <summary>into = XL⁻ᵀ, whose columns are orthonormal if S = XᵀX.</summary>
    public void Normalise(Matrix x, Matrix into)
    {
        InverseFactor.TransposeTo(_transposed);
        Product.MultiplyByUpper(x, _transposed, into);
    }

    /// <summary>
    /// Row k of [Lᵀ | L⁻¹] is that of [S | I], less the rows above weighted by column k of Lᵀ, over its pivot's root.
    /// </summary>
    private readonly ref struct Kernel(
        Matrix s, double smallestPivot, Matrix factor, Matrix inverse, ref bool succeeded) : IKernel
    {
        private readonly ref bool _succeeded = ref succeeded;

        [MethodImpl(Hot)]
        public void Run<V>() where V : unmanaged, ILanes<V>
        {
            nint size = s.Rows, stride = s.Stride, end = (size + V.Count - 1) & -V.Count;
            fixed (double* original = s, left = factor, right = inverse)
            {
                for (nint k = 0, at = 0; k < size; k++, at += stride)
                {
                    nint first = k & -V.Count, next = first + V.Count;
                    double* row = left + at, inverseRow = right + at;
                    SumRowsAbove<V>(left + k, left, k, first, end, stride, skipsZeros: false);
                    SumRowsAbove<V>(left + k, right, k, 0, next, stride, skipsZeros: true);
                    var pivot = original[at + k] - row[k];
                    if (!(pivot > smallestPivot * original[at + k] && pivot < double.MaxValue))
                        return;

                    var reciprocal = 1 / Math.Sqrt(pivot);
                    V scale = V.Of(reciprocal), before = FirstLanes<V>((int)(k - first));
                    var piece = (V.Load(original + at + first) - V.Load(row + first)) * scale;
                    V.Store(piece ^ (piece & before), row + first);
                    for (var j = next; j < end; j += V.Count)
                        V.Store((V.Load(original + at + j) - V.Load(row + j)) * scale, row + j);
                    for (nint j = 0; j < next; j += V.Count)
                        V.Store((V.Of(0) - V.Load(inverseRow + j)) * scale, inverseRow + j);
                    inverseRow[k] = reciprocal;
                }
            }
            _succeeded = true;
        }

        /// <summary>Into some columns of row k. Those of a lower triangle start with zeros.</summary>
        [MethodImpl(Inline)]
        private static void SumRowsAbove<V>(
            double* weights, double* matrix, nint k, nint from, nint to, nint stride, bool skipsZeros)
            where V : unmanaged, ILanes<V>
        {
            for (; from < to; from += 5 * V.Count)
            {
                var skipped = skipsZeros ? from : 0;
                double* column = weights + skipped * stride, rows = matrix + skipped * stride + from;
                switch ((to - from) / V.Count)
                {
                    case 1: Sum<V, One>(column, rows, k - skipped, stride); break;
                    case 2: Sum<V, Two>(column, rows, k - skipped, stride); break;
                    case 3: Sum<V, Three>(column, rows, k - skipped, stride); break;
                    case 4: Sum<V, Four>(column, rows, k - skipped, stride); break;
                    default: Sum<V, Five>(column, rows, k - skipped, stride); break;
                }
            }
        }

        [MethodImpl(Inline)]
        private static void Sum<V, TWidth>(double* weights, double* rows, nint count, nint stride)
            where V : unmanaged, ILanes<V>
            where TWidth : IWidth
        {
            Registers<V, TWidth> sum = default;
            for (; count != 0; count--, weights += stride, rows += stride)
                sum.Add(V.Of(*weights), Registers<V, TWidth>.Load(rows));
            sum.Store(rows);
        }
    }
}
