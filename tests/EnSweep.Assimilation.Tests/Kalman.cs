using MathNet.Numerics.LinearAlgebra;

namespace EnSweep.Assimilation.Tests;

/// <summary>
/// The textbook Kalman filter for x ← a·x, with Q = q·steps·I and H a choice of variables. Its state holds x at all
/// times, which makes it the smoother too.
/// </summary>
internal sealed class Kalman
{
    private readonly int _size;
    private readonly List<(Vector<double> Mean, Vector<double> Variance)> _after = [];

    /// <param name="members">They give the first mean and covariance.</param>
    /// <param name="rows">Each with a value or NaN for every variable.</param>
    /// <param name="q">For each step.</param>
    /// <param name="r">Among all variables; the identity unless given.</param>
    /// <param name="steps">Before each row; 1 unless given.</param>
    /// <param name="a">The model.</param>
    public Kalman(
        double[][] members, double[][] rows, double q = 1, double[,]? r = null, int[]? steps = null, double a = 1)
    {
        var (build, n) = (Matrix<double>.Build, _size = members[0].Length);
        var ensemble = build.DenseOfColumnArrays(members);
        var errors = r is null ? build.DenseIdentity(n) : build.DenseOfArray(r);
        var x = ensemble.RowSums() / members.Length;
        var anomalies = ensemble.MapIndexed((i, _, value) => value - x[i]);
        var p = anomalies * anomalies.Transpose() / (members.Length - 1);
        foreach (var (k, row) in rows.Index())
        {
            var (count, old) = (steps?[k] ?? 1, x.Count);
            var append = build.DenseIdentity(old).Stack(
                build.Dense(n, old, (i, j) => j == old - n + i ? Math.Pow(a, count) : 0));
            (x, p) = (append * x, append * p * append.Transpose());
            Forecasts.AddRange(x.TakeLast(n));
            p += build.DenseDiagonal(old + n, old + n, i => i < old ? 0 : q * count);
            var seen = Enumerable.Range(0, n).Where(i => !double.IsNaN(row[i])).ToList();
            if (seen.Count > 0)
            {
                var h = build.Dense(seen.Count, old + n, (i, j) => j == old + seen[i] ? 1 : 0);
                var among = build.Dense(seen.Count, seen.Count, (i, j) => errors[seen[i], seen[j]]);
                var gain = p * h.Transpose() * ((h * p * h.Transpose()) + among).Inverse();
                x += gain * (Vector<double>.Build.DenseOfEnumerable(seen.Select(i => row[i])) - (h * x));
                p -= gain * h * p;
            }

            _after.Add((x, p.Diagonal()));
        }
    }

    /// <summary>In the order of analysis.parquet, as are the analyses and the spreads.</summary>
    public List<double> Forecasts { get; } = [];

    public double[] Analyses => [.. _after.SelectMany(all => all.Mean.TakeLast(_size))];

    public double[] Spreads => [.. _after.SelectMany(all => all.Variance.TakeLast(_size)).Select(Math.Sqrt)];

    /// <summary>The mean in a cycle, from 1, after the observations of so many more.</summary>
    public double[] Smoothed(int cycle, int lag) => [.. _after[cycle + lag - 1].Mean.SubVector(cycle * _size, _size)];
}
