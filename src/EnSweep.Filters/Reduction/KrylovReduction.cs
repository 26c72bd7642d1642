namespace EnSweep.Filters;

/// <summary>
/// Size reduction of ZZᵀ + C for a diagonal C in O(n), by Rayleigh-Ritz projection on the block Krylov space of Z, CZ,
/// C²Z, … (Golub and Van Loan 2013). If C has no more distinct values than there are blocks, that space holds the
/// leading eigenvectors, and the result is exact.
/// </summary>
internal sealed class KrylovReduction(Workspace workspace, int variables, int size, int blocks)
{
    private readonly Matrix _basisRows = workspace.Matrix(blocks * size, variables);
    private readonly Matrix _basis = workspace.Matrix(variables, blocks * size);
    private readonly Matrix _scaledBasis = workspace.Matrix(variables, blocks * size);
    private readonly Matrix _z = workspace.Matrix(blocks * size, size);
    private readonly Matrix _target = workspace.Matrix(blocks * size, size);
    private readonly Matrix _remaining = workspace.Square(blocks * size);
    private readonly Matrix _reduced = workspace.Matrix(blocks * size, size);
    private readonly DenseReduction _small = new(workspace, blocks * size, size);

    public void Reduce(Matrix z, Vector remaining, Matrix target, Matrix into)
    {
        FindBasis(z, remaining.Values);
        Product.Multiply(_basisRows, z, _z);
        Product.Multiply(_basisRows, target, _target);
        Elementwise.ScaleRows(remaining, _basis, _scaledBasis);
        Product.Multiply(_basisRows, _scaledBasis, _remaining);
        _small.Reduce(_z, _remaining, _target, _reduced);
        Product.Multiply(_basis, _reduced, into);
    }

    private void FindBasis(Matrix z, ReadOnlySpan<double> remaining)
    {
        z.TransposeTo(_basisRows);
        GramSchmidt.Orthonormalise(_basisRows, 0, size);
        for (var first = size; first < blocks * size; first += size)
        {
            for (var i = first; i < first + size; i++)
            {
                Span<double> earlier = _basisRows.Row(i - size), row = _basisRows.Row(i);
                for (var j = 0; j < row.Length; j++)
                    row[j] = remaining[j] * earlier[j];
            }
            GramSchmidt.Orthonormalise(_basisRows, first, size);
        }
        _basisRows.TransposeTo(_basis);
    }
}
