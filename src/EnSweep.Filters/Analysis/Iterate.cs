namespace EnSweep.Filters;

/// <summary>The state of a minimisation: the estimate w, and the roots of D = [I + (HA)ᵀR⁻¹HA]⁻¹.</summary>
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

    /// <summary>D^½, whose eigenvalues are raised to <see cref="Transform.Narrowest"/> if need be.</summary>
    public Matrix Spread => IsStiff ? _raised ??= workspace.Square(size) : Root;

    /// <summary>Line 4 of Algorithm 1: D = I, w = 0.</summary>
    public void Reset()
    {
        IsStiff = false;
        IsAtStart = true;
        W.Clear();
        Root.SetIdentity();
        InverseRoot.SetIdentity();
    }

    /// <summary>Records that a step has computed a new D.</summary>
    public void NoteStep(bool isStiff) => (IsStiff, IsAtStart) = (isStiff, false);
}
