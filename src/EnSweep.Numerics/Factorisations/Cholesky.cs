namespace EnSweep.Numerics;

/// <summary>
/// The Cholesky factorisation S = LLᵀ (Golub and Van Loan 2013), with L⁻¹ found in the same pass. It serves to invert S
/// and to orthonormalise columns.
/// </summary>
/// <param name="workspace">Holds the matrices.</param>
/// <param name="size">The order of S.</param>
/// <param name="smallestPivot">The least pivot accepted, as a share of its diagonal entry.</param>
internal sealed unsafe class Cholesky(Workspace workspace, Extent size, double smallestPivot = 1e-13)
{
    private readonly Matrix _transposed = workspace.Square(size);

    /// <summary>Lᵀ.</summary>
    public Matrix TransposedFactor { get; } = workspace.Square(size);

    /// <summary>L⁻¹.</summary>
    public Matrix InverseFactor { get; } = workspace.Square(size);

    /// <summary>Returns false if S is not positive definite, is not finite, or has too small a pivot.</summary>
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
    /// With U = Lᵀ, row k of [U | L⁻¹] is (row k of [S | I] − Σᵢ Uᵢₖ × row i of [U | L⁻¹])/√pivot, summed over i &lt;
    /// k.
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

        /// <summary>
        /// Writes that sum to some columns of row k. In a lower triangle it can skip the leading zeros.
        /// </summary>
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
