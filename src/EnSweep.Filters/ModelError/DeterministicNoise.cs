using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>Eq. (eq:det): A ← A[I + A⁺QA⁺ᵀ]^½, which adds the part of Q that lies in the ensemble's subspace.</summary>
internal sealed class DeterministicNoise(Problem problem) : IAdditiveNoise
{
    private readonly Covariance _modelError = problem.System.ModelError;
    private readonly PseudoInverse _inverse = new(problem.Workspace, problem.Variables, problem.Size);
    private readonly Matrix _excess = problem.Workspace.Square(problem.Size);
    private readonly Matrix _stretch = problem.Workspace.Square(problem.Size);
    private readonly Matrix _product = problem.Workspace.Matrix(problem.Variables, problem.Size);
    private readonly SquareRoots _roots = new(problem.Workspace, problem.Size);
    private SingularValues? _singular;

    public Matrix Shrink { get; } = problem.Workspace.Square(problem.Size);

    public void Add(Matrix anomalies, ref RandomStream random)
    {
        if (!_inverse.TryInvertGram(anomalies))
        {
            Stretch(_inverse.FromSingularValues(anomalies));
        }
        else if (_modelError.IsIsotropic)
        {
            Stretch(problem.NoiseScale * _modelError.Variances[0], Shrink);
        }
        else
        {
            var dual = _inverse.FromGram(anomalies);
            _modelError.Multiply(dual, _product);
            Product.TransposeMultiply(dual, _product, _excess);
            Elementwise.Scale(problem.NoiseScale, _excess, _excess);
            if (!_roots.TryOfIdentityPlus(_excess, _stretch, Shrink))
                Stretch(dual);
        }
        Product.Multiply(anomalies, _stretch, _product);
        _product.CopyTo(anomalies);
    }

    /// <summary>The same step with variance × I in place of Q. False if A has not full column rank.</summary>
    public bool TryAddIsotropic(Matrix anomalies, double variance, Matrix into)
    {
        if (anomalies.Columns > anomalies.Rows || !_inverse.TryInvertGram(anomalies))
            return false;
        Stretch(variance, shrink: null);
        Product.Multiply(anomalies, _stretch, into);
        return true;
    }

    private void Stretch(double variance, Matrix? shrink)
    {
        Elementwise.Scale(variance, _inverse.GramInverse, _excess);
        _roots.OfIdentityPlus(_excess, _stretch, shrink);
    }

    /// <summary>From the singular values of Q^½A⁺ᵀ, which may lie any distance apart.</summary>
    private void Stretch(Matrix dual)
    {
        _modelError.MultiplyByRoot(dual, _product);
        Elementwise.Scale(Math.Sqrt(problem.NoiseScale), _product, _product);
        _singular ??= new SingularValues(problem.Workspace, problem.Variables, problem.Size);
        _singular.Decompose(_product, ridge: 1);
        _singular.Compose(static (square, _) => Math.Sqrt(1 + square), _stretch);
        _singular.Compose(static (square, _) => 1 / Math.Sqrt(1 + square), Shrink);
    }
}
