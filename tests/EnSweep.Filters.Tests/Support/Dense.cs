global using Mat = MathNet.Numerics.LinearAlgebra.Matrix<double>;
global using Vec = MathNet.Numerics.LinearAlgebra.Vector<double>;
using MathNet.Numerics.Distributions;

namespace EnSweep.Filters.Tests;

/// <summary>Moves between ensembles and MathNet's matrices, in which the tests work out what to expect.</summary>
internal static class Dense
{
    public static Mat Gaussian(int rows, int columns, int seed) =>
        Mat.Build.Random(rows, columns, new Normal(new Random(seed)));

    /// <summary>A well-conditioned covariance with entries off the diagonal.</summary>
    public static Mat Correlated(int size, double scale, int seed)
    {
        var factor = Gaussian(size, 2 * size, seed);
        return scale / (2 * size) * factor.TransposeAndMultiply(factor);
    }

    public static Mat Identity(int size, double scale = 1) => scale * Mat.Build.DenseIdentity(size);

    public static Covariance ToCovariance(this Mat matrix) => Covariance.FromMatrix(matrix.ToArray());

    public static Ensemble ToEnsemble(this Mat members)
    {
        var ensemble = new Ensemble(members.RowCount, members.ColumnCount);
        members.CopyTo(ensemble);
        return ensemble;
    }

    public static void CopyTo(this Mat members, Ensemble ensemble)
    {
        foreach (var (i, j, value) in members.EnumerateIndexed())
            ensemble[i, j] = value;
    }

    public static Mat ToMatrix(this Ensemble ensemble) =>
        Mat.Build.Dense(ensemble.Variables, ensemble.Members, (i, j) => ensemble[i, j]);

    public static Vec Mean(this Mat members) => members.RowSums() / members.ColumnCount;

    public static Mat Anomalies(this Mat members)
    {
        var mean = members.Mean();
        return members.MapIndexed((i, _, value) => value - mean[i]) / Math.Sqrt(members.ColumnCount - 1);
    }

    public static Mat Cov(this Mat members) => members.Anomalies().TransposeAndMultiply(members.Anomalies());

    /// <summary>The part of a covariance that its leading eigenvectors span.</summary>
    public static Mat Leading(this Mat covariance, int rank)
    {
        var svd = covariance.Svd();
        var basis = svd.U.SubMatrix(0, covariance.RowCount, 0, Math.Min(rank, covariance.RowCount));
        return basis * basis.Transpose() * covariance;
    }

    public static void AssertClose(Mat expected, Mat actual, double tolerance) =>
        Assert.InRange((expected - actual).Enumerate().Select(Math.Abs).Aggregate(Math.Max), 0, tolerance);

    public static void AssertClose(Vec expected, Vec actual, double tolerance) =>
        AssertClose(expected.ToRowMatrix(), actual.ToRowMatrix(), tolerance);

    public static void AssertSameMoments(Mat expected, Mat actual, double tolerance)
    {
        AssertClose(expected.Mean(), actual.Mean(), tolerance);
        AssertClose(expected.Cov(), actual.Cov(), tolerance);
    }

    /// <summary>What a method writes to a span.</summary>
    public static Vec Read(int length, Action<Span<double>> write)
    {
        var values = new double[length];
        write(values);
        return Vec.Build.Dense(values);
    }
}
