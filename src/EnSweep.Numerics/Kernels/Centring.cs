namespace EnSweep.Numerics;

/// <summary>
/// Converts between m members and their mean with m − 1 columns of anomalies. Centred members lie in the plane
/// orthogonal to the vector of ones. The Householder reflection that takes that vector to the last axis gives their
/// coordinates in the plane: aⱼ = xⱼ − x̄ − (xₘ − x̄)/(√m + 1).
/// </summary>
internal static unsafe class Centring
{
    /// <summary>Splits E (n × m) into its mean and scale × its anomalies (n × (m − 1)).</summary>
    [MethodImpl(Hot)]
    public static void Split(Matrix members, double scale, Vector mean, Matrix anomalies)
    {
        RequireShapes(members, mean, anomalies);
        Run(new SplitKernel(members, scale, mean, anomalies));
    }

    /// <summary>
    /// The inverse of <see cref="Split"/>: writes the members with this mean and scale × these anomalies.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Join(Vector mean, double scale, Matrix anomalies, Matrix members)
    {
        RequireShapes(members, mean, anomalies);
        Run(new JoinKernel(mean, scale, anomalies, members));
    }

    [MethodImpl(Hot)]
    public static void Mean(Matrix members, Span<double> into)
    {
        Shape.Require(members.Rows == into.Length);
        Run(new MeanKernel(members, into));
    }

    /// <summary>into = (E − centre·1ᵀ)·diag(factors), with m columns.</summary>
    [MethodImpl(Hot)]
    public static void CentreAndScale(Matrix members, Vector centre, Vector factors, Matrix into)
    {
        Shape.RequireSame(members, into);
        Shape.Require(members.Rows == centre.Length && members.Columns == factors.Length);
        Run(new WeighKernel(members, centre, factors, into));
    }

    [MethodImpl(Inline)]
    private static void RequireShapes(Matrix members, Vector mean, Matrix anomalies) => Shape.Require(
        members.Rows == mean.Length && members.Rows == anomalies.Rows && members.Columns == anomalies.Columns + 1);

    private readonly ref struct MeanKernel(Matrix members, Span<double> into) : IKernel
    {
        private readonly Span<double> _into = into;

        [MethodImpl(Hot)]
        public void Run<V>() where V : unmanaged, ILanes<V>
        {
            nint rows = members.Rows, stride = members.Stride;
            var divisor = V.Of(members.Columns);
            fixed (double* source = members, centre = _into)
            {
                for (nint i = 0, count; i < rows; i += count)
                {
                    count = FourRows.CountAt(i, rows);
                    var sum = new FourRows(source, stride, i, count).Sum<V>(stride);
                    new FourRows(centre, 1, i, count).StoreOne(0, sum / divisor);
                }
            }
        }
    }

    private readonly struct WeighKernel(Matrix members, Vector centre, Vector factors, Matrix into) : IKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>() where V : unmanaged, ILanes<V>
        {
            nint rows = members.Rows, stride = members.Stride;
            fixed (double* source = members, mean = centre, factor = factors, target = into)
            {
                for (nint i = 0, at = 0; i < rows; i++)
                {
                    for (nint j = 0; j < stride; j += V.Count, at += V.Count)
                        V.Store((V.Load(source + at) - V.Of(mean[i])) * V.Load(factor + j), target + at);
                }
            }
        }
    }

    private readonly struct SplitKernel(Matrix members, double scale, Vector mean, Matrix anomalies) : IKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>() where V : unmanaged, ILanes<V>
        {
            nint rows = members.Rows, last = anomalies.Columns, from = members.Stride, to = anomalies.Stride;
            var whole = (last - 1) & -V.Count;
            V factor = V.Of(scale), lastFactor = factor & FirstLanes<V>((int)(last - whole));
            V divisor = V.Of(members.Columns), reflection = V.Of(1 / (Math.Sqrt(members.Columns) + 1));
            fixed (double* source = members, means = mean, target = anomalies)
            {
                for (nint i = 0, count; i < rows; i += count)
                {
                    count = FourRows.CountAt(i, rows);
                    FourRows row = new(source, from, i, count), result = new(target, to, i, count);
                    var centre = row.Sum<V>(from) / divisor;
                    new FourRows(means, 1, i, count).StoreOne(0, centre);
                    var shift = (row.Broadcast<V>(last) - centre).Fma(reflection, centre);
                    for (nint j = 0; j < whole; j += V.Count)
                        result.Store(j, (row.Load<V>(j) - shift) * factor);
                    result.Store(whole, (row.Load<V>(whole) - shift) * lastFactor);
                }
            }
        }
    }

    private readonly struct JoinKernel(Vector mean, double scale, Matrix anomalies, Matrix members) : IKernel
    {
        [MethodImpl(Hot)]
        public void Run<V>() where V : unmanaged, ILanes<V>
        {
            nint rows = members.Rows, last = anomalies.Columns, from = anomalies.Stride, to = members.Stride;
            var whole = (last - 1) & -V.Count;
            var root = Math.Sqrt(members.Columns);
            double toLast = -scale / root, toOthers = toLast / (root + 1);
            V factor = V.Of(scale), mask = FirstLanes<V>((int)(last - whole));
            fixed (double* source = anomalies, means = mean, target = members)
            {
                for (nint i = 0, count; i < rows; i += count)
                {
                    count = FourRows.CountAt(i, rows);
                    var row = new FourRows(source, from, i, count);
                    Quartet<V> sum = row.Sum<V>(from), centre = new FourRows(means, 1, i, count).Broadcast<V>();
                    Quartet<V> shift = sum.Fma(V.Of(toOthers), centre), lastMember = sum.Fma(V.Of(toLast), centre);
                    var result = new FourRows(target, to, i, count);
                    for (nint j = 0; j < whole; j += V.Count)
                        result.Store(j, row.Load<V>(j).Fma(factor, shift));
                    result.Store(whole, row.Load<V>(whole).Fma(factor, shift) & mask);
                    result.StoreOne(last, lastMember);
                }
            }
        }
    }
}
