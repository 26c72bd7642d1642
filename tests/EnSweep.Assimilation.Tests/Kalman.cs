using MathNet.Numerics.LinearAlgebra;

namespace EnSweep.Assimilation.Tests;

/// <summary>The textbook Kalman filter for x ← a·x, with Q = q·steps·I and H a choice of variables.</summary>
internal static class Kalman
{
    /// <param name="members">They give the first mean and covariance.</param>
    /// <param name="rows">Each with a value or NaN for every variable.</param>
    /// <param name="q">For each step.</param>
    /// <param name="r">Among all variables; the identity unless given.</param>
    /// <param name="steps">Before each row; 1 unless given.</param>
    /// <param name="a">The model.</param>
    /// <returns>The means, in the order of analysis.parquet.</returns>
    public static double[] Analyses(
        double[][] members, double[][] rows, double q = 1, double[,]? r = null, int[]? steps = null, double a = 1)
    {
        var ensemble = Matrix<double>.Build.DenseOfColumnArrays(members);
        var identity = Matrix<double>.Build.DenseIdentity(ensemble.RowCount);
        var errors = r is null ? identity : Matrix<double>.Build.DenseOfArray(r);
        var x = ensemble.RowSums() / members.Length;
        var anomalies = ensemble.MapIndexed((i, _, value) => value - x[i]);
        var p = anomalies * anomalies.Transpose() / (members.Length - 1);
        List<double> means = [];
        foreach (var (k, row) in rows.Index())
        {
            var count = steps?[k] ?? 1;
            (x, p) = (Math.Pow(a, count) * x, (Math.Pow(a, 2 * count) * p) + (q * count * identity));
            var seen = Enumerable.Range(0, row.Length).Where(i => !double.IsNaN(row[i])).ToList();
            if (seen.Count > 0)
            {
                var h = Matrix<double>.Build.DenseOfRowVectors(seen.Select(identity.Row));
                var gain = p * h.Transpose() * (h * (p + errors) * h.Transpose()).Inverse();
                x += gain * (Vector<double>.Build.DenseOfEnumerable(seen.Select(i => row[i])) - (h * x));
                p -= gain * h * p;
            }

            means.AddRange(x);
        }

        return [.. means];
    }
}
