using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>Where a minimisation stands: the estimate w and the roots of its covariance D, eq. (D).</summary>
internal sealed class Iterate(Workspace workspace, int size)
{
    public Vector W { get; } = workspace.Vector(size);

    /// <summary>D^½.</summary>
    public Matrix Root { get; } = workspace.Square(size);

    /// <summary>D^−½.</summary>
    public Matrix InverseRoot { get; } = workspace.Square(size);

    /// <summary>Line 4: D = I, w = 0.</summary>
    public void Reset()
    {
        W.Clear();
        Root.SetIdentity();
        InverseRoot.SetIdentity();
    }
}
