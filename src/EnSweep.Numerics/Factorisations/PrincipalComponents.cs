using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace EnSweep.Numerics;

/// <summary>The set-up factorisation of a covariance. It allocates, so it has no place in a cycle.</summary>
internal static class PrincipalComponents
{
    /// <summary>V√Λ by ascending eigenvalue, with negative ones as zero, and the two extreme eigenvalues.</summary>
    public static (Matrix Components, double Least, double Greatest) Of(Matrix symmetric)
    {
        var size = symmetric.Rows;
        var eigen = DenseMatrix.Create(size, size, (i, j) => symmetric[i, j]).Evd(Symmetricity.Symmetric);
        var components = new Matrix(size, size);
        for (var j = 0; j < size; j++)
        {
            var deviation = Math.Sqrt(Math.Max(0, eigen.EigenValues[j].Real));
            for (var i = 0; i < size; i++)
                components[i, j] = eigen.EigenVectors[i, j] * deviation;
        }
        return (components, eigen.EigenValues[0].Real, eigen.EigenValues[size - 1].Real);
    }
}
