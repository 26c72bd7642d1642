using System.Runtime.CompilerServices;
using static EnSweep.Numerics.Simd;

namespace EnSweep.Numerics;

/// <summary>
/// Converts between m members and their mean with m − 1 columns of anomalies. Centred members lie in the plane
/// orthogonal to 1; the reflection that takes 1 to the last axis gives coordinates in that plane, in O(m) a row.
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

    /// <summary>The members with the given mean and scale × the given anomalies.</summary>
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

    /// <summary>into (n × m) = E less the given centre, with each column multiplied by its factor.</summary>
    [MethodImpl(Hot)]
    public static void Weigh(Matrix members, Vector centre, Vector factors, Matrix into)
    {
        Shape.RequireSame(members, into);
        Shape.Require(members.Rows == centre.Length && members.Columns == factors.Length);
        Run(new WeighKernel(members, centre, factors, into));
    }

    [MethodImpl(Inline)]
    private static void RequireShapes(Matrix members, Vector mean, Matrix anomalies) => Shape.Require(
        members.Rows == mean.Length && members.Rows == anomalies.Rows && members.Columns == anomalies.Columns + 1);

    /// <summary>The sum of a padded row, in the order of <see cref="Simd.Dot"/>.</summary>
    [MethodImpl(Inline)]
    private static double Sum<V>(double* row, nint length) where V : unmanaged, ILanes<V>
    {
        V s0 = V.Of(0), s1 = s0, s2 = s0, s3 = s0;
        for (nint j = 0; j < length; j += Block)
        {
            s0 += V.Load(row + j);
            if (V.Count <= 4)
                s1 += V.Load(row + j + 4);
            if (V.Count == 2)
                (s2, s3) = (s2 + V.Load(row + j + 2), s3 + V.Load(row + j + 6));
        }
        return V.Sum(V.Count == 8 ? s0 : V.Count == 4 ? s0 + s1 : s0 + s1 + (s2 + s3));
    }

    private readonly ref struct MeanKernel(Matrix members, Span<double> into) : IKernel
    {
        private readonly Span<double> _into = into;

        [MethodImpl(Hot)]
        public void Run<V>() where V : unmanaged, ILanes<V>
        {
            var means = _into;
            nint stride = members.Stride;
            double count = members.Columns;
            fixed (double* rows = members)
                for (var i = 0; i < means.Length; i++)
                    means[i] = Sum<V>(rows + i * stride, stride) / count;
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
            new MeanKernel(members, mean.Values).Run<V>();
            nint rows = members.Rows, last = anomalies.Columns, from = members.Stride, to = anomalies.Stride;
            var reflection = 1 / (Math.Sqrt(members.Columns) + 1);
            fixed (double* source = members, centre = mean, target = anomalies)
            {
                for (nint j = 0; j < last; j += V.Count)
                {
                    var factor = V.Of(scale) & FirstLanes<V>((int)(last - j));
                    double* row = source, result = target + j;
                    for (nint i = 0; i < rows; i++, row += from, result += to)
                    {
                        var shift = Math.FusedMultiplyAdd(row[last] - centre[i], reflection, centre[i]);
                        V.Store((V.Load(row + j) - V.Of(shift)) * factor, result);
                    }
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
            fixed (double* source = anomalies, centre = mean, target = members)
            {
                double* row = source, result = target;
                for (nint i = 0; i < rows; i++, row += from, result += to)
                {
                    var sum = Sum<V>(row, from);
                    var shift = V.Of(Math.FusedMultiplyAdd(sum, toOthers, centre[i]));
                    for (nint j = 0; j < whole; j += V.Count)
                        V.Store(V.Fma(V.Load(row + j), factor, shift), result + j);
                    V.Store(V.Fma(V.Load(row + whole), factor, shift) & mask, result + whole);
                    result[last] = Math.FusedMultiplyAdd(sum, toLast, centre[i]);
                }
            }
        }
    }
}
