global using Mat = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using CsCheck;
using MathNet.Numerics.Distributions;

namespace EnSweep.Numerics.Tests;

/// <summary>Checks kernels against MathNet.</summary>
internal static class Check
{
    /// <summary>
    /// Runs a check at every size up to 64, with two further sizes and a source of data drawn for each.
    /// </summary>
    public static void AtEverySize(Action<int, int, int, Random> check)
    {
        for (var size = 1; size <= 64; size++)
        {
            Gen.Select(Gen.Int[1, 64], Gen.Int[1, 64], Gen.Int).Sample(
                (second, third, seed) => check(size, second, third, new Random(seed)),
                seed: $"0{size:x3}EnSweep1", iter: 1, threads: 1);
        }
    }

    /// <summary>The result, which must have the same bits at every vector width and zeros in its padding.</summary>
    public static Mat AtEveryWidth(int rows, int columns, Action<Matrix> compute)
    {
        Mat[] results = [.. new[] { 128, 256, 512 }.Select(bits =>
        {
            var result = rows == 1 ? new Vector(columns) : new Matrix(rows, columns);
            Simd.Bits = bits;
            compute(result);
            Simd.Bits = 0;
            for (var i = 0; i < rows; i++)
                Assert.False(
                    result.Storage[(i * result.Stride + columns)..((i + 1) * result.Stride)].ContainsAnyExcept(0.0));
            return result.ToMat();
        })];
        Assert.True(results[0].Equals(results[1]) && results[0].Equals(results[2]), "The widths give different bits.");
        return results[0];
    }

    public static void Gives(Mat expected, Action<Matrix> compute, double tolerance = 1e-12) =>
        Close(expected, AtEveryWidth(expected.RowCount, expected.ColumnCount, compute), tolerance);

    public static void Close(Mat expected, Mat actual, double tolerance = 1e-12) =>
        Assert.InRange((expected - actual).FrobeniusNorm(), 0, tolerance * expected.FrobeniusNorm());

    public static Mat Gaussian(this Random random, int rows, int columns) =>
        Mat.Build.Random(rows, columns, new Normal(random));

    public static Mat Symmetric(this Random random, int size) =>
        random.Orthonormal(size, size).WithEigenvalues(j => 1 + j);

    public static Mat Orthonormal(this Random random, int rows, int columns) => random.Gaussian(rows, columns).QR().Q;

    public static Mat Identity(int size) => Mat.Build.DenseIdentity(size);

    /// <summary>The symmetric matrix with the given eigenvectors, and an eigenvalue for each index.</summary>
    public static Mat WithEigenvalues(this Mat vectors, Func<int, double> value) =>
        vectors.MapIndexed((_, j, entry) => entry * value(j)).TransposeAndMultiply(vectors);

    public static Mat ToMat(this Matrix matrix) => Mat.Build.Dense(matrix.Rows, matrix.Columns, (i, j) => matrix[i, j]);

    public static Matrix ToMatrix(this Mat source)
    {
        var matrix = new Matrix(source.RowCount, source.ColumnCount);
        foreach (var (i, j, value) in source.EnumerateIndexed())
            matrix[i, j] = value;
        return matrix;
    }

    public static Vector ToVector(this Mat source)
    {
        var vector = new Vector(source.RowCount * source.ColumnCount);
        source.ToRowMajorArray().CopyTo(vector.Values);
        return vector;
    }
}
