namespace EnSweep.Numerics;

/// <summary>
/// The eigen-decomposition S = VᵀΛV of a symmetric matrix, by Householder reduction and the implicit QL algorithm
/// (Golub and Van Loan 2013). It allocates nothing. A matrix that is not finite gives NaN throughout.
/// </summary>
internal sealed class SymmetricEigen(Workspace workspace, int size)
{
    private readonly Matrix _work = workspace.Square(size);
    private readonly Matrix _unsorted = workspace.Square(size);
    private readonly Vector _diagonal = workspace.Vector(size);
    private readonly Vector _offDiagonal = workspace.Vector(size);
    private readonly Vector _factors = workspace.Vector(size);
    private readonly Matrix _scratch = workspace.Matrix(2, size);
    private readonly int[] _order = new int[size];

    /// <summary>The eigenvalues, the greatest first.</summary>
    public Vector Values { get; } = workspace.Vector(size);

    /// <summary>The eigenvectors, one a row.</summary>
    public Matrix Vectors { get; } = workspace.Square(size);

    public void Decompose(Matrix s)
    {
        Shape.RequireSame(s, _work);
        var largest = 1e-300;
        for (var i = 0; i < size; i++)
        {
            foreach (var entry in s.Row(i))
                largest = Math.Max(largest, Math.Abs(entry));
        }
        if (!double.IsFinite(largest))
        {
            Values.Values.Fill(double.NaN);
            for (var i = 0; i < size; i++)
                Vectors.Row(i).Fill(double.NaN);
            return;
        }

        // Scaling keeps squares from overflowing; averaging removes the asymmetry that rounding left.
        s.TransposeTo(_work);
        Elementwise.Add(s, _work, _work);
        Elementwise.Scale(0.5 / largest, _work, _work);
        Simd.Run(new Tridiagonalisation(_work, _scratch, _diagonal, _offDiagonal, _unsorted));
        Simd.Run(new ImplicitQl(_diagonal, _offDiagonal, _unsorted));
        Sort(largest);
    }

    /// <summary>into = Vᵀf(Λ)V. The function is given an eigenvalue and the greatest one.</summary>
    public void Compose(Func<double, double, double> function, Matrix into)
    {
        for (var i = 0; i < size; i++)
            _factors[i] = function(Values[i], Values[0]);
        Elementwise.ScaleRows(_factors, Vectors, _work);
        Product.TransposeMultiply(Vectors, _work, into);
    }

    private void Sort(double scale)
    {
        var values = _diagonal.Values;
        for (var i = 0; i < size; i++)
        {
            var at = i;
            for (; at > 0 && values[_order[at - 1]] < values[i]; at--)
                _order[at] = _order[at - 1];
            _order[at] = i;
        }
        for (var i = 0; i < size; i++)
        {
            Values[i] = values[_order[i]] * scale;
            _unsorted.Row(_order[i]).CopyTo(Vectors.Row(i));
        }
    }
}
