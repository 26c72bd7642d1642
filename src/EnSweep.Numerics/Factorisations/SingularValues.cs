namespace EnSweep.Numerics;

/// <summary>
/// The singular value decomposition X = CᵀV, where V has orthonormal rows, and C = ΣUᵀ has orthogonal rows whose
/// lengths are the singular values. It comes from the eigenvectors of XᵀX, which is quick. Where that would lose too
/// many digits, <see cref="OneSidedJacobi"/> works on X itself.
/// </summary>
internal sealed class SingularValues(Workspace workspace, Extent rows, int columns)
{
    /// <summary>Up to this condition number of XᵀX, its weakest direction keeps ten digits.</summary>
    private const double MaxCondition = 1e6;

    /// <summary>A squared singular value under this share of their sum is rounding error.</summary>
    private const double Rounding = 1e-26;

    private readonly SymmetricEigen _eigen = new(workspace, columns);
    private readonly Matrix _gram = workspace.Square(columns);
    private readonly Matrix _transposed = workspace.Matrix(columns, rows);
    private readonly Matrix _scaledLeft = workspace.Matrix(columns, rows);
    private readonly Vector _factors = workspace.Vector(columns);
    private bool _hasScaledLeft;

    /// <summary>The squared singular values, in no order.</summary>
    public Vector Squares => _eigen.Values;

    /// <summary>V.</summary>
    public Matrix Vectors => _eigen.Vectors;

    /// <summary>C, which is computed when first needed.</summary>
    public Matrix ScaledLeftVectors
    {
        get
        {
            if (!_hasScaledLeft)
                Product.Multiply(Vectors, _transposed, _scaledLeft);
            _hasScaledLeft = true;
            return _scaledLeft;
        }
    }

    /// <param name="x">X.</param>
    /// <param name="ridge">What the caller will add to each square. Far smaller squares need not be accurate.</param>
    public void Decompose(Matrix x, double ridge = 0)
    {
        x.TransposeTo(_transposed);
        Product.Symmetric(x, x, _gram);
        _eigen.Decompose(_gram);
        _hasScaledLeft = Squares[0] + ridge > MaxCondition * (Squares[columns - 1] + ridge);
        if (_hasScaledLeft)
        {
            _transposed.CopyTo(_scaledLeft);
            Vectors.SetIdentity();
            Simd.Run(new OneSidedJacobi(_scaledLeft, Vectors, ridge > 0 ? ridge : Rounding * _gram.Trace()));
            Dots.RowSquares(_scaledLeft, Squares.Values);
        }
        foreach (ref var square in Squares.Values)
            square = Math.Max(square, 0);
    }

    /// <summary>into = f(XᵀX). The function is given a squared singular value and the rounding error in it.</summary>
    public void Compose(Func<double, double, double> function, Matrix into)
    {
        ScaleVectors(function);
        Product.TransposeMultiply(Vectors, _gram, into);
    }

    /// <summary>into = X·f(XᵀX) = Cᵀf(Σ²)V, which loses fewer digits than a product with X.</summary>
    public void ComposeAfterX(Func<double, double, double> function, Matrix into)
    {
        ScaleVectors(function);
        Product.TransposeMultiply(ScaledLeftVectors, _gram, into);
    }

    private void ScaleVectors(Func<double, double, double> function)
    {
        var sum = 0.0;
        foreach (var square in Squares.Values)
            sum += square;
        for (var i = 0; i < columns; i++)
            _factors[i] = function(Squares[i], Rounding * sum + 1e-280);
        Elementwise.ScaleRows(_factors, Vectors, _gram);
    }
}
