namespace EnSweep.Numerics;

/// <summary>
/// (I + N)^½ and (I + N)^−½ for a positive semi-definite N, by a coupled Newton-Schulz iteration, which is all matrix
/// products. An ill-conditioned matrix goes to the eigen-decomposition instead.
/// </summary>
internal sealed class SquareRoots(Workspace workspace, int size)
{
    /// <summary>The iteration's rounding errors grow with the condition number.</summary>
    private const double WorstCondition = 1e7;

    private readonly Matrix _residual = workspace.Square(size);
    private readonly Matrix _polynomial = workspace.Square(size);
    private readonly Matrix _spareRoot = workspace.Square(size);
    private readonly Matrix _spareInverse = workspace.Square(size);
    private readonly SymmetricEigen _eigen = new(workspace, size);

    /// <summary>Both roots of I + N. They are NaN if N is not finite.</summary>
    public void OfIdentityPlus(Matrix n, Matrix root, Matrix inverseRoot)
    {
        // The first step needs N² anyway, and its norm bounds the eigenvalues more tightly than N's.
        Product.Multiply(n, n, _polynomial);
        var highest = 1 + Math.Sqrt(Math.Sqrt(Dots.SumOfSquares(_polynomial)));
        if (highest < WorstCondition)
        {
            Iterate(n, new RootSchedule(1, highest), root, inverseRoot);
            return;
        }
        _eigen.Decompose(n);
        _eigen.Compose(static (value, _) => Math.Sqrt(1 + Math.Max(value, 0)), root);
        _eigen.Compose(static (value, _) => 1 / Math.Sqrt(1 + Math.Max(value, 0)), inverseRoot);
    }

    /// <summary>Y ← Y·p(ZY) and Z ← p(ZY)·Z, from Y = I + N and Z = I.</summary>
    private void Iterate(Matrix n, RootSchedule schedule, Matrix root, Matrix inverseRoot)
    {
        Matrix y = root, z = inverseRoot, nextY = _spareRoot, nextZ = _spareInverse;
        var (a, b, c) = schedule.Next();
        Elementwise.Combine(b + 2 * c, n, c, _polynomial, z);
        z.AddToDiagonal(a + b + c);
        Product.Multiply(n, z, y);
        Elementwise.Add(y, z, y);
        while (!schedule.IsDone)
        {
            Product.Multiply(z, y, _residual);
            Polynomial.Evaluate(schedule.Next(), _residual, _polynomial);
            Product.Multiply(y, _polynomial, nextY);
            Product.Multiply(_polynomial, z, nextZ);
            (y, z, nextY, nextZ) = (nextY, nextZ, y, z);
        }
        if (y == root)
            return;
        y.CopyTo(root);
        z.CopyTo(inverseRoot);
    }
}

internal static class Polynomial
{
    /// <summary>into = p(X).</summary>
    public static void Evaluate((double Constant, double Linear, double Quadratic) p, Matrix x, Matrix into)
    {
        if (p.Quadratic == 0)
        {
            Elementwise.Scale(p.Linear, x, into);
        }
        else
        {
            Product.Multiply(x, x, into);
            Elementwise.Combine(p.Linear, x, p.Quadratic, into, into);
        }
        into.AddToDiagonal(p.Constant);
    }
}
