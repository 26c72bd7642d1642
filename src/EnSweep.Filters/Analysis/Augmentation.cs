using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>Takes the joint estimate w = [u; v] and its covariance D apart, eq. (w).</summary>
internal sealed class Augmentation(Workspace workspace, int stateSize, int noiseSize)
{
    private readonly Vector _u = workspace.Vector(stateSize);
    private readonly Vector _v = workspace.Vector(noiseSize);
    private readonly Matrix _stateColumns = workspace.Matrix(stateSize + noiseSize, stateSize);
    private readonly Matrix _block = workspace.Square(stateSize);
    private readonly Matrix _whitened = workspace.Matrix(stateSize + noiseSize, stateSize);
    private readonly Transform _smoothing = new(workspace, stateSize);
    private readonly SymmetricEigen _eigen = new(workspace, stateSize);

    /// <summary>The length of w.</summary>
    public int Size => stateSize + noiseSize;

    /// <summary>into = [left, right].</summary>
    public static void Concatenate(Matrix left, Matrix right, Matrix into)
    {
        left.CopyBlockTo(into);
        right.CopyBlockTo(into, to: (0, left.Columns));
    }

    public Vector U(Iterate iterate)
    {
        iterate.W.CopyBlockTo(_u);
        return _u;
    }

    public Vector V(Iterate iterate)
    {
        iterate.W.CopyBlockTo(_v, from: (0, stateSize));
        return _v;
    }

    /// <summary>Line 7, or what a variant puts in its place.</summary>
    public void SetTransform(Iterate iterate, Variant variant, Transform transform)
    {
        if (variant != Variant.RootBlock)
        {
            var smoothing = Smoothing(iterate);
            smoothing.Forward.CopyTo(transform.Forward);
            smoothing.Inverse.CopyTo(transform.Inverse);
            return;
        }
        iterate.Root.CopyBlockTo(transform.Forward);
        _eigen.Decompose(transform.Forward);
        _eigen.Compose(static (value, greatest) => 1 / Floor(value, greatest), transform.Inverse);
    }

    /// <summary>(D₁:ₘ,₁:ₘ)^½, which gives the smoothed anomalies, eq. (A1s). Valid until the next call.</summary>
    public Transform Smoothing(Iterate iterate)
    {
        iterate.Root.CopyBlockTo(_stateColumns);
        Product.TransposeMultiply(_stateColumns, _stateColumns, _block);
        _eigen.Decompose(_block);
        _eigen.Compose(static (value, greatest) => Math.Sqrt(Floor(value, greatest)), _smoothing.Forward);
        _eigen.Compose(static (value, greatest) => 1 / Math.Sqrt(Floor(value, greatest)), _smoothing.Inverse);
        return _smoothing;
    }

    /// <summary>The part Z of the analysis anomalies AD^½ that the smoothed members at t₁ explain.</summary>
    public void Explained(Iterate iterate, Matrix analysis, Matrix into)
    {
        Product.Multiply(_stateColumns, Smoothing(iterate).Inverse, _whitened);
        Product.Multiply(analysis, _whitened, into);
    }

    /// <summary>Rounding can take the least eigenvalues to zero or below.</summary>
    private static double Floor(double value, double greatest) => Math.Max(value, 1e-16 * greatest);
}
