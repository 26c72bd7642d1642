namespace EnSweep.Filters;

/// <summary>Finds what keeps a user's matrix from being a covariance. Messages count rows and columns from 1.</summary>
internal static class CovarianceChecks
{
    public static Matrix Symmetrise(double[,] matrix, double rounding)
    {
        var size = matrix.GetLength(0);
        if (size == 0 || matrix.GetLength(1) != size)
            throw new ArgumentException($"The matrix is {size} × {matrix.GetLength(1)}, but a covariance is square.");
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
            {
                if (!double.IsFinite(matrix[i, j]))
                    throw new ArgumentException($"The matrix is not finite: {Entry(matrix, i, j)}.");
            }
            if (matrix[i, i] < 0)
                throw new ArgumentException($"The matrix is indefinite: {Entry(matrix, i, i)}, a negative variance.");
        }

        var symmetric = new Matrix(size, size);
        for (var i = 0; i < size; i++)
        {
            for (var j = i; j < size; j++)
                symmetric[i, j] = symmetric[j, i] = CheckedEntry(matrix, i, j, rounding);
        }
        return symmetric;
    }

    public static bool IsDiagonal(Matrix symmetric) =>
        Enumerable.Range(0, symmetric.Rows).All(i => !symmetric.Row(i)[..i].ContainsAnyExcept(0.0));

    private static double CheckedEntry(double[,] matrix, int i, int j, double rounding)
    {
        var largest = Math.Sqrt(matrix[i, i]) * Math.Sqrt(matrix[j, j]);
        if (Math.Abs(matrix[i, j] - matrix[j, i]) > rounding * largest)
            throw new ArgumentException(
                $"The matrix is not symmetric: {Entry(matrix, i, j)}, but {Entry(matrix, j, i)}.");
        if (Math.Abs(matrix[i, j]) > (1 + 10 * rounding) * largest)
        {
            throw new ArgumentException(
                $"The matrix is indefinite: {Entry(matrix, i, j)}, which makes a correlation beyond ±1.");
        }
        return matrix[i, j] / 2 + matrix[j, i] / 2;
    }

    private static string Entry(double[,] matrix, int i, int j) => $"row {i + 1}, column {j + 1} is {matrix[i, j]}";
}
