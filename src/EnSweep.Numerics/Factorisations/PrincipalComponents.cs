using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace EnSweep.Numerics;

/// <summary>
/// The principal components of a covariance S = VΛVᵀ. It allocates, so it serves set-up and no cycle.
/// </summary>
internal static class PrincipalComponents
{
    /// <summary>Variances further apart than this would lose digits in the eigenvectors of the matrix itself.</summary>
    private const double MaxVarianceRatio = 1e6;

    /// <summary>MathNet multiplies entries in pairs: below this range it is wrong, and above it throws.</summary>
    private const double Smallest = 1e-153, Largest = 1e153;

    /// <summary>
    /// Returns V√Λ by ascending eigenvalue, with negative ones as zero. The least and greatest eigenvalues come scaled
    /// as those of the correlations, so they tell in any units whether S is a covariance.
    /// </summary>
    public static (Matrix Components, double Least, double Greatest) Of(Matrix symmetric)
    {
        var size = symmetric.Rows;
        var variances = Enumerable.Range(0, size).Select(i => symmetric[i, i]).ToList();
        var (least, greatest) = (variances.Min(), variances.Max());
        if (greatest >= MaxVarianceRatio * least || greatest is < Smallest or > Largest)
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

    /// <summary>
    /// Takes a factor F that is accurate for each variable, and rotates it by the eigenvectors of FᵀF.
    /// </summary>
    private static (Matrix Components, double Least, double Greatest) ByCorrelations(Matrix symmetric)
    {
        var workspace = new Workspace();
        var size = symmetric.Rows;
        Matrix factor = new(size, size), rotation = new(size, size), components = new(size, size);
        var roots = new CovarianceRoot(workspace, size);
        var eigen = new SymmetricEigen(workspace, size);
        roots.Find(symmetric, factor);
        Product.Symmetric(factor, factor, rotation);
        eigen.Decompose(rotation);
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
                rotation[i, j] = eigen.Vectors[size - 1 - j, i];
        }
        Product.Multiply(factor, rotation, components);
        return (components, roots.Eigenvalues[size - 1], roots.Eigenvalues[0]);
    }
}
