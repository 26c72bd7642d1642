namespace EnSweep.Filters;

/// <summary>Splits w = [u; v] and its covariance D into the parts of the state (u) and the model error (v).</summary>
internal sealed class Augmentation(Workspace workspace, int stateSize, int noiseSize)
{
    private readonly Vector _u = workspace.Vector(stateSize);
    private readonly Vector _v = workspace.Vector(noiseSize);
    private readonly Matrix _stateColumns = workspace.Matrix(stateSize + noiseSize, stateSize);
    private readonly Matrix _whitened = workspace.Matrix(stateSize + noiseSize, stateSize);
    private readonly Transform _smoothing = new(workspace, stateSize);
    private readonly SingularValues _singular = new(workspace, stateSize + noiseSize, stateSize);
    private readonly SymmetricEigen _eigen = new(workspace, stateSize);

    /// <summary>The length of w.</summary>
    public int Size => stateSize + noiseSize;

    /// <summary>The length of u.</summary>
    public int StateSize => stateSize;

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

    /// <summary>Line 7 of Algorithm 1: T = (D₁:ₘ,₁:ₘ)^½, or [D^½]₁:ₘ,₁:ₘ in the root-block variant.</summary>
    public void SetTransform(Iterate iterate, Variant variant, Transform transform)
    {
        if (variant != Variant.RootBlock)
        {
            var smoothing = SmoothingTransform(iterate.FlooredRoot);
            smoothing.Forward.CopyTo(transform.Forward);
            smoothing.Inverse.CopyTo(transform.Inverse);
            return;
        }
        iterate.FlooredRoot.CopyBlockTo(transform.Forward);
        _eigen.Decompose(transform.Forward);
        _eigen.Compose(static (value, _) => 1 / value, transform.Inverse);
    }

    /// <summary>T = (D₁:ₘ,₁:ₘ)^½ from D^½. A₁ᵃT are the smoothed anomalies. Valid until the next call.</summary>
    public Transform SmoothingTransform(Matrix root)
    {
        root.CopyBlockTo(_stateColumns);
        _singular.Decompose(_stateColumns);
        _singular.Compose(static (square, floor) => Math.Sqrt(Math.Max(square, floor)), _smoothing.Forward);
        _singular.Compose(static (square, floor) => 1 / Math.Sqrt(Math.Max(square, floor)), _smoothing.Inverse);
        return _smoothing;
    }

    /// <summary>
    /// W = [D^½]:,₁:ₘ(D₁:ₘ,₁:ₘ)^−½. AD^½W is the part of the analysis anomalies that is correlated with the smoothed
    /// members at t₁. Valid until the next call.
    /// </summary>
    public Matrix SmoothedDirections(Iterate iterate)
    {
        Product.Multiply(_stateColumns, SmoothingTransform(iterate.Root).Inverse, _whitened);
        return _whitened;
    }
}
