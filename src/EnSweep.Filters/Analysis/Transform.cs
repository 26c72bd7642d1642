namespace EnSweep.Filters;

/// <summary>The transform T that shrinks the anomalies before a propagation, and the T⁻¹ that undoes it.</summary>
internal class Transform(Workspace workspace, int size)
{
    /// <summary>
    /// T⁻¹ magnifies the members' rounding errors, which would swamp an analysis of very precise observations. So where
    /// D is ill-conditioned, T shrinks no direction below this. The analysis itself keeps the true D.
    /// </summary>
    public const double Floor = 0.05;

    public Matrix Forward { get; } = workspace.Square(size);

    public Matrix Inverse { get; } = workspace.Square(size);

    /// <summary>T = εI.</summary>
    public void SetScale(double scale)
    {
        Forward.SetIdentity(scale);
        Inverse.SetIdentity(1 / scale);
    }
}

/// <summary>
/// T = D^½U on state and model error together. Without the fixed rotation U, m members would hold all the spread at t₁
/// and be outliers.
/// </summary>
internal sealed class JointTransform(Workspace workspace, int size) : Transform(workspace, size)
{
    private readonly Matrix _mixing = RandomRotation.Fixed(size);

    public void SetFrom(Iterate iterate)
    {
        Product.Multiply(iterate.FlooredRoot, _mixing, Forward);
        Product.TransposeMultiply(_mixing, iterate.InverseRoot, Inverse);
    }
}
