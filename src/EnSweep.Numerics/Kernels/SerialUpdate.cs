namespace EnSweep.Numerics;

/// <summary>
/// The update of some rows aᵢ of an ensemble by one observation with the anomalies y, in a serial square-root filter
/// (Whitaker and Hamill 2002).
/// </summary>
internal static unsafe class SerialUpdate
{
    /// <summary>With cᵢ = taperᵢ·(aᵢ·y): meanᵢ += shift·cᵢ and aᵢ −= shrink·cᵢ·y.</summary>
    [MethodImpl(Hot)]
    public static void Apply(
        (Vector Mean, Matrix Anomalies) ensemble,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<double> tapers,
        Vector y,
        (double Shift, double Shrink) factors)
    {
        var (mean, anomalies) = ensemble;
        Shape.Require(anomalies.Columns == y.Length && anomalies.Rows == mean.Length && rows.Length == tapers.Length);
        Run(new Kernel(mean.Values, anomalies, rows, tapers, y, factors.Shift, factors.Shrink));
    }

    private readonly ref struct Kernel(
        Span<double> mean, Matrix anomalies, ReadOnlySpan<int> rows, ReadOnlySpan<double> tapers, Vector y,
        double shift, double shrink) : IKernel
    {
        private readonly Span<double> _mean = mean;
        private readonly ReadOnlySpan<int> _rows = rows;
        private readonly ReadOnlySpan<double> _tapers = tapers;

        [MethodImpl(Hot)]
        public void Run<V>() where V : unmanaged, ILanes<V>
        {
            nint stride = anomalies.Stride;
            fixed (double* all = anomalies, observed = y)
            {
                for (var i = 0; i < _rows.Length; i++)
                {
                    ref var centre = ref _mean[_rows[i]]; // This also checks the row's number.
                    var row = all + _rows[i] * stride;
                    var covariance = _tapers[i] * Dot<V>(row, observed, stride);
                    centre += shift * covariance;
                    AddScaled(V.Of(-shrink * covariance), observed, row, stride);
                }
            }
        }
    }
}
