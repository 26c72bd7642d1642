using System.Numerics;

namespace EnSweep.Filters.Tests;

/// <summary>The textbook Kalman filter, with 512 bits after the point.</summary>
internal sealed class ExactKalman
{
    private const int Bits = 512;

    private BigInteger[,] _mean, _covariance;

    public ExactKalman(Mat members)
    {
        var (states, m) = (Exact(members), members.ColumnCount);
        _mean = Times(states, Make(m, 1, (_, _) => (BigInteger.One << Bits) / m));
        var anomalies = Make(members.RowCount, m, (i, j) => states[i, j] - _mean[i, 0]);
        var sums = Times(anomalies, Transpose(anomalies));
        _covariance = Make(members.RowCount, members.RowCount, (i, j) => sums[i, j] / (m - 1));
    }

    public Vec Mean => Rounded(_mean).Column(0);

    public Mat Covariance => Rounded(_covariance);

    public void Cycle(Mat model, Mat q, Mat observe, Mat r, Vec y)
    {
        BigInteger[,] m = Exact(model), h = Exact(observe);
        var (mean, forecast) = (Times(m, _mean), Plus(Times(Times(m, _covariance), Transpose(m)), Exact(q)));
        var cross = Times(h, forecast);
        var gain = Transpose(Solve(Plus(Times(cross, Transpose(h)), Exact(r)), cross));
        _mean = Plus(mean, Times(gain, Plus(Exact(y.ToColumnMatrix()), Times(h, mean), -1)));
        _covariance = Plus(forecast, Times(gain, cross), -1);
    }

    private static BigInteger[,] Make(int rows, int columns, Func<int, int, BigInteger> entry)
    {
        var matrix = new BigInteger[rows, columns];
        for (var i = 0; i < rows * columns; i++)
            matrix[i / columns, i % columns] = entry(i / columns, i % columns);
        return matrix;
    }

    private static BigInteger[,] Exact(Mat a) =>
        Make(a.RowCount, a.ColumnCount, (i, j) => new(Math.ScaleB(a[i, j], Bits)));

    private static Mat Rounded(BigInteger[,] a) =>
        Mat.Build.Dense(a.GetLength(0), a.GetLength(1), (i, j) => Math.ScaleB((double)a[i, j], -Bits));

    private static BigInteger[,] Transpose(BigInteger[,] a) => Make(a.GetLength(1), a.GetLength(0), (i, j) => a[j, i]);

    private static BigInteger[,] Plus(BigInteger[,] a, BigInteger[,] b, int sign = 1) =>
        Make(a.GetLength(0), a.GetLength(1), (i, j) => a[i, j] + sign * b[i, j]);

    private static BigInteger[,] Times(BigInteger[,] a, BigInteger[,] b) =>
        Make(a.GetLength(0), b.GetLength(1), (i, j) => Enumerable.Range(0, b.GetLength(0))
            .Aggregate(BigInteger.Zero, (sum, k) => sum + a[i, k] * b[k, j]) >> Bits);

    /// <summary>S⁻¹B by Gauss-Jordan elimination. S is positive definite, so it needs no pivoting.</summary>
    private static BigInteger[,] Solve(BigInteger[,] s, BigInteger[,] b)
    {
        int size = s.GetLength(0), width = size + b.GetLength(1);
        var both = Make(size, width, (i, j) => j < size ? s[i, j] : b[i, j - size]);
        for (var k = 0; k < size; k++)
        {
            var (old, pivot) = (both, k);
            both = Make(size, width, (i, j) => i == pivot
                ? (old[i, j] << Bits) / old[pivot, pivot]
                : old[i, j] - old[i, pivot] * old[pivot, j] / old[pivot, pivot]);
        }
        return Make(size, width - size, (i, j) => both[i, size + j]);
    }
}
