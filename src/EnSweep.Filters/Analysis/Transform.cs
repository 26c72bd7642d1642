using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The transform T that shrinks the anomalies before a propagation, and the T⁻¹ that undoes it after.
/// </summary>
internal sealed class Transform(Workspace workspace, int size)
{
    public Matrix Forward { get; } = workspace.Square(size);

    public Matrix Inverse { get; } = workspace.Square(size);

    /// <summary>T = εI.</summary>
    public void SetScale(double scale)
    {
        Forward.SetIdentity(scale);
        Inverse.SetIdentity(1 / scale);
    }

    /// <summary>T = D^½.</summary>
    public void SetRoot(Iterate iterate)
    {
        iterate.Root.CopyTo(Forward);
        iterate.InverseRoot.CopyTo(Inverse);
    }
}
