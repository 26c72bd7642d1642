using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>Where a minimisation stands: the estimate w and the roots of its covariance D, eq. (D).</summary>
internal sealed class Iterate(Workspace workspace, int size)
{
    private Matrix? _raised;

    public Vector W { get; } = workspace.Vector(size);

    /// <summary>D^½.</summary>
    public Matrix Root { get; } = workspace.Square(size);

    /// <summary>The inverse of <see cref="Spread"/>.</summary>
    public Matrix InverseRoot { get; } = workspace.Square(size);

    /// <summary>Whether D is ill-conditioned, so that <see cref="Spread"/> is not its root.</summary>
    public bool IsStiff { get; private set; }

    /// <summary>Whether no step has been taken, so that D = I.</summary>
    public bool IsAtStart { get; private set; }

    /// <summary>D^½, raised to <see cref="Transform.Narrowest"/> if it is stiff.</summary>
    public Matrix Spread => IsStiff ? _raised ??= workspace.Square(size) : Root;

    /// <summary>Line 4: D = I, w = 0.</summary>
    public void Reset()
    {
        (IsStiff, IsAtStart) = (false, true);
        W.Clear();
        Root.SetIdentity();
        InverseRoot.SetIdentity();
    }

    /// <summary>A step calls this for its new D.</summary>
    public void NoteStep(bool isStiff) => (IsStiff, IsAtStart) = (isStiff, false);
}
