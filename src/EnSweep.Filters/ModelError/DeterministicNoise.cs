using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>Eq. (eq:det): A ← A[I + A⁺QA⁺ᵀ]^½, which adds the part of Q that lies in the ensemble's subspace.</summary>
internal sealed class DeterministicNoise(Workspace workspace, Covariance modelError, int size) : IAdditiveNoise
{
    /// <summary>Beyond this condition number of AᵀA, the weakest directions of A count as absent.</summary>
    private const double WorstCondition = 1e12;

    private readonly bool _isIsotropic =
        modelError.IsDiagonal && !modelError.Variances.Values.ContainsAnyExcept(modelError.Variances[0]);

    private readonly Matrix _gram = workspace.Square(size);
    private readonly Matrix _inverse = workspace.Square(size);
    private readonly Matrix _root = workspace.Square(size);
    private readonly Matrix _dual = workspace.Matrix(modelError.Size, size);
    private readonly Matrix _product = workspace.Matrix(modelError.Size, size);
    private readonly Cholesky _cholesky = new(workspace, size);
    private readonly SymmetricEigen _eigen = new(workspace, size);
    private readonly SquareRoots _roots = new(workspace, size);

    public static double PseudoInverse(double value, double greatest) =>
        value * WorstCondition <= greatest || value < 1e-200 ? 0 : 1 / value;

    public void Add(Matrix anomalies, ref RandomStream random)
    {
        if (!TryInvertGram(anomalies))
        {
            _eigen.Decompose(_gram);
            _eigen.Compose(static (value, greatest) => PseudoInverse(value, greatest), _inverse);
        }
        if (_isIsotropic)
        {
            Elementwise.Scale(modelError.Variances[0], _inverse, _gram);
        }
        else
        {
            Product.Multiply(anomalies, _inverse, _dual); // A⁺ᵀ
            modelError.Multiply(_dual, _product);
            Product.TransposeMultiply(_dual, _product, _gram);
        }
        Stretch(anomalies, _product);
        _product.CopyTo(anomalies);
    }

    /// <summary>The same step with variance × I in place of Q. False if A has not full column rank.</summary>
    public bool TryAddIsotropic(Matrix anomalies, double variance, Matrix into)
    {
        if (!TryInvertGram(anomalies))
            return false;
        Elementwise.Scale(variance, _inverse, _gram);
        Stretch(anomalies, into);
        return true;
    }

    private bool TryInvertGram(Matrix anomalies)
    {
        Product.TransposeMultiply(anomalies, anomalies, _gram);
        if (size > anomalies.Rows || !_cholesky.TryFactorise(_gram))
            return false;
        _cholesky.Invert(_inverse);
        var inverseTrace = _inverse.Trace();
        return _gram.Trace() * inverseTrace < WorstCondition / 100 && inverseTrace < 1e200;
    }

    private void Stretch(Matrix anomalies, Matrix into)
    {
        _roots.OfIdentityPlus(_gram, _root, _inverse);
        Product.Multiply(anomalies, _root, into);
    }
}
