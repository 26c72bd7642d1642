using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace EnSweep.Numerics;

/// <summary>The set-up factorisation of a covariance. It allocates, so it has no place in a cycle.</summary>
internal static class PrincipalComponents
{
    /// <summary>Variances further apart than this would lose digits in the eigenvectors of the matrix itself.</summary>
    private const double Uneven = 1e6;

    /// <summary>MathNet multiplies entries in pairs: below this range it is wrong, and above it throws.</summary>
    private const double Smallest = 1e-153, Largest = 1e153;

    /// <summary>
    /// V√Λ by ascending eigenvalue, with negative ones as zero, and the two extreme eigenvalues of the correlations,
    /// which tell in any units whether the matrix is a covariance.
    /// </summary>
    public static (Matrix Components, double Least, double Greatest) Of(Matrix symmetric)
    {
        var size = symmetric.Rows;
        var variances = Enumerable.Range(0, size).Select(i => symmetric[i, i]).ToList();
        var (least, greatest) = (variances.Min(), variances.Max());
        if (greatest >= Uneven * least || greatest is < Smallest or > Largest)
            return ByCorrelations(symmetric);
        var eigen = DenseMatrix.Create(size, size, (i, j) => symmetric[i, j]).Evd(Symmetricity.Symmetric);
        if (eigen.EigenValues[0].Real < 0 && greatest > least)
            return ByCorrelations(symmetric);

        var components = new Matrix(size, size);
        for (var j = 0; j < size; j++)
        {
            var deviation = Math.Sqrt(Math.Max(0, eigen.EigenValues[j].Real));
            for (var i = 0; i < size; i++)
                components[i, j] = eigen.EigenVectors[i, j] * deviation;
        }
        return (components, eigen.EigenValues[0].Real / greatest, eigen.EigenValues[size - 1].Real / greatest);
    }

    /// <summary>Turns a factor that is accurate for each variable. Any rotation keeps it so.</summary>
    private static (Matrix Components, double Least, double Greatest) ByCorrelations(Matrix symmetric)
    {
        var (workspace, size) = (new Workspace(), symmetric.Rows);
        Matrix factor = new(size, size), turn = new(size, size), components = new(size, size);
        var (roots, eigen) = (new CovarianceRoot(workspace, size), new SymmetricEigen(workspace, size));
        roots.Find(symmetric, factor);
        Product.Symmetric(factor, factor, turn);
        eigen.Decompose(turn);
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
                turn[i, j] = eigen.Vectors[size - 1 - j, i];
        }
        Product.Multiply(factor, turn, components);
        return (components, roots.Eigenvalues[size - 1], roots.Eigenvalues[0]);
    }
}
