namespace EnSweep.Numerics;

/// <summary>
/// X = CᵀV, with orthonormal rows in V and orthogonal ones in C, whose lengths are the singular values. Eigenvectors
/// of XᵀX give them quickly; where that would lose too many digits, Jacobi's method works on X itself.
/// </summary>
internal sealed class SingularValues(Workspace workspace, int rows, int columns)
{
    /// <summary>Of XᵀX, whose weakest direction then keeps ten digits.</summary>
    private const double WorstCondition = 1e6;

    /// <summary>A squared singular value under this share of their sum is rounding error.</summary>
    private const double Rounding = 1e-26;

    private readonly SymmetricEigen _eigen = new(workspace, columns);
    private readonly Matrix _gram = workspace.Square(columns);
    private readonly Matrix _transposed = workspace.Matrix(columns, rows);
    private readonly Matrix _turned = workspace.Matrix(columns, rows);
    private readonly Vector _factors = workspace.Vector(columns);
    private bool _isTurned;

    /// <summary>The squared singular values, in no order.</summary>
    public Vector Squares => _eigen.Values;

    /// <summary>V.</summary>
    public Matrix Vectors => _eigen.Vectors;

    /// <summary>C.</summary>
    public Matrix Turned
    {
        get
        {
            if (!_isTurned)
                Product.Multiply(Vectors, _transposed, _turned);
            _isTurned = true;
            return _turned;
        }
    }

    /// <param name="x">X.</param>
    /// <param name="ridge">What the caller adds to each square: far smaller ones need not be resolved.</param>
    public void Decompose(Matrix x, double ridge = 0)
    {
        x.TransposeTo(_transposed);
        Product.Symmetric(x, x, _gram);
        _eigen.Decompose(_gram);
        _isTurned = Squares[0] + ridge > WorstCondition * (Squares[columns - 1] + ridge);
        if (_isTurned)
        {
            _transposed.CopyTo(_turned);
            Vectors.SetIdentity();
            Simd.Run(new OneSidedJacobi(_turned, Vectors, ridge > 0 ? ridge : Rounding * _gram.Trace()));
            Dots.RowSquares(_turned, Squares.Values);
        }
        foreach (ref var square in Squares.Values)
            square = Math.Max(square, 0);
    }

    /// <summary>into = f(XᵀX). The function is given a square, and the level below which one means nothing.</summary>
    public void Compose(Func<double, double, double> function, Matrix into)
    {
        Weigh(function);
        Product.TransposeMultiply(Vectors, _gram, into);
    }

    /// <summary>into = X·f(XᵀX), without the product's loss of digits.</summary>
    public void ComposeAfterX(Func<double, double, double> function, Matrix into)
    {
        Weigh(function);
        Product.TransposeMultiply(Turned, _gram, into);
    }

    private void Weigh(Func<double, double, double> function)
    {
        var sum = 0.0;
        foreach (var square in Squares.Values)
            sum += square;
        for (var i = 0; i < columns; i++)
            _factors[i] = function(Squares[i], Rounding * sum + 1e-280);
        Elementwise.ScaleRows(_factors, Vectors, _gram);
    }
}
