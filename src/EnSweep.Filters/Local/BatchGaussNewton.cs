namespace EnSweep.Filters;

/// <summary><see cref="GaussNewton"/> for eight local analyses with independent errors, one in each lane.</summary>
internal sealed class BatchGaussNewton(Workspace workspace, int observations, int size, bool isOnlyStep = false)
{
    private readonly Batch _weighted = workspace.Batch(observations, size);
    private readonly Batch _information = workspace.Batch(size, size);
    private readonly Batch _halfTransformed = workspace.Batch(size, size);
    private readonly Batch _pull = workspace.Batch(size);
    private readonly BatchRoots _roots = new(workspace, size);

    // For ill-conditioned analyses, which go one at a time.
    private readonly GaussNewton _single = new(workspace, observations, size);
    private readonly Iterate _iterate = new(workspace, size);
    private readonly Matrix _sensitivities = workspace.Matrix(observations, size);
    private readonly DiagonalPrecision _precision = new(workspace, observations);
    private readonly Vector _innovation = workspace.Vector(observations);

    /// <summary>The last Δw.</summary>
    public Batch Increment { get; } = workspace.Batch(size);

    /// <summary>HA is given as YT⁻¹, since T⁻¹(YᵀR⁻¹Y)T⁻¹ takes less than HA itself. Null stands for T = I.</summary>
    public void Step(BatchIterate iterate, Batch observed, Batch? inverseTransform, Batch precision, Batch innovation)
    {
        Batched.ScaleRows(precision, observed, _weighted);
        Product.Symmetric(observed, _weighted, _information);
        Batched.TransposeMultiply(_weighted, innovation, inverseTransform is null ? Increment : _pull);
        if (inverseTransform is not null)
        {
            Batched.Multiply(_information, inverseTransform, _halfTransformed);
            Product.Symmetric(inverseTransform, _halfTransformed, _information);
            Batched.TransposeMultiply(inverseTransform, _pull, Increment);
        }
        var inverseRoot = isOnlyStep ? null : iterate.InverseRoot;
        iterate.NoteStep(isStiff: !_roots.TryOfIdentityPlus(_information, inverseRoot, iterate.Root));
        if (!iterate.IsStiff)
        {
            Elementwise.Subtract(Increment, iterate.W, Increment);
            Batched.Multiply(iterate.Root, Increment, _pull);
            Batched.Multiply(iterate.Root, _pull, Increment);
        }
        else
        {
            if (inverseTransform is not null)
                Batched.Multiply(observed, inverseTransform, _weighted);
            for (var lane = 0; lane < Batch.Lanes; lane++)
                StepAlone(lane, iterate, inverseTransform is null ? observed : _weighted, precision, innovation);
        }
        Elementwise.Add(iterate.W, Increment, iterate.W);
    }

    private void StepAlone(int lane, BatchIterate iterate, Batch sensitivities, Batch precision, Batch innovation)
    {
        iterate.W.CopyLaneTo(lane, _iterate.W);
        sensitivities.CopyLaneTo(lane, _sensitivities);
        precision.CopyLaneTo(lane, _precision.Weights);
        innovation.CopyLaneTo(lane, _innovation);
        _single.Step(_iterate, _sensitivities, _precision, _innovation);
        iterate.Root.SetLane(lane, _iterate.Root);
        iterate.Spread.SetLane(lane, _iterate.Spread);
        iterate.InverseRoot.SetLane(lane, _iterate.InverseRoot);
        Increment.SetLane(lane, _single.Increment);
    }
}

/// <summary>An <see cref="Iterate"/> in each lane, whose members these mirror.</summary>
internal sealed class BatchIterate(Workspace workspace, int size)
{
    private Batch? _raised;

    public Batch W { get; } = workspace.Batch(size);

    public Batch Root { get; } = workspace.Batch(size, size);

    public Batch InverseRoot { get; } = workspace.Batch(size, size);

    public bool IsStiff { get; private set; }

    public bool IsAtStart { get; private set; }

    public Batch Spread => IsStiff ? _raised ??= workspace.Batch(size, size) : Root;

    public void Reset()
    {
        (IsStiff, IsAtStart) = (false, true);
        W.Clear();
        Root.SetIdentity();
        InverseRoot.SetIdentity();
    }

    public void NoteStep(bool isStiff) => (IsStiff, IsAtStart) = (isStiff, false);
}
