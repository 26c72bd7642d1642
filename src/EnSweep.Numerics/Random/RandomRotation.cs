using System.Diagnostics;

namespace EnSweep.Numerics;

/// <summary>
/// Uniformly distributed orthogonal matrices: the Q of a Gaussian matrix X = QR, where R has a positive diagonal
/// (Stewart 1980). R is the Cholesky factor of XᵀX.
/// </summary>
internal sealed class RandomRotation(Workspace workspace, int size)
{
    /// <summary>A draw is too near to singular less than once in 10,000, so this many in a row never are.</summary>
    private const int MaxDraws = 100;

    private readonly Matrix _rotation = workspace.Square(size);
    private readonly Matrix _rough = workspace.Square(size);
    private readonly Matrix _gram = workspace.Square(size);
    private readonly Cholesky _cholesky = new(workspace, size);

    /// <summary>A rotation that is the same at every call.</summary>
    public static Matrix Fixed(int size)
    {
        var stream = new RandomStream(0, 0, 0);
        return new RandomRotation(new Workspace(), size).Draw(ref stream);
    }

    /// <summary>The next rotation, valid until the next call.</summary>
    public Matrix Draw(ref RandomStream random)
    {
        // A second pass removes the first one's rounding errors. Whether a pass fails depends on R alone, which is
        // independent of Q, so drawing again leaves the distribution uniform.
        for (var draw = 0; draw < MaxDraws; draw++)
        {
            random.FillNormal(_rotation);
            if (TryOrthonormalise(_rotation, _rough) && TryOrthonormalise(_rough, _rotation))
                return _rotation;
        }
        throw new UnreachableException($"{MaxDraws} random matrices in a row were singular.");
    }

    private bool TryOrthonormalise(Matrix x, Matrix into)
    {
        Product.Symmetric(x, x, _gram);
        if (!_cholesky.TryFactorise(_gram))
            return false;
        _cholesky.Normalise(x, into);
        return true;
    }
}
