namespace EnSweep.Filters;

/// <summary><see cref="GaussNewton"/> for eight local analyses with independent errors, one in each lane.</summary>
internal sealed class BatchGaussNewton(Workspace workspace, Extent observations, int size, bool isOnlyStep = false)
{
    private readonly Batch _weighted = workspace.Batch(observations, size);
    private readonly Batch _information = workspace.Batch(size, size);
    private readonly Batch _halfTransformed = workspace.Batch(size, size);
    private readonly Batch _halfway = workspace.Batch(size);
    private readonly BatchRoots _roots = new(workspace, size);

    // Ill-conditioned analyses are solved one lane at a time, with these.
    private readonly GaussNewton _single = new(workspace, observations, size);
    private readonly Iterate _iterate = new(workspace, size);
    private readonly Matrix _sensitivities = workspace.Matrix(observations, size);
    private readonly DiagonalPrecision _precision = new(workspace, observations);
    private readonly Vector _innovation = workspace.Vector(observations);

    /// <summary>The last Δw.</summary>
    public Batch Increment { get; } = workspace.Batch(size);

    /// <summary>
    /// D = [I + (HA)ᵀR⁻¹HA]⁻¹ and w ← w + D[(HA)ᵀR⁻¹d − w]. HA = YT⁻¹ is given as Y and T⁻¹, since T⁻¹(YᵀR⁻¹Y)T⁻¹ is
    /// cheaper than forming it. A null T⁻¹ stands for I.
    /// </summary>
    public void Step(BatchIterate iterate, Batch observed, Batch? inverseTransform, Batch precision, Batch innovation)
    {
        Batched.ScaleRows(precision, observed, _weighted);
        Product.Symmetric(observed, _weighted, _information);
        Batched.TransposeMultiply(_weighted, innovation, inverseTransform is null ? Increment : _halfway);
        if (inverseTransform is not null)
        {
            Batched.Multiply(_information, inverseTransform, _halfTransformed);
            Product.Symmetric(inverseTransform, _halfTransformed, _information);
            Batched.TransposeMultiply(inverseTransform, _halfway, Increment);
        }
        var inverseRoot = isOnlyStep ? null : iterate.InverseRoot;
        iterate.NoteStep(isIllConditioned: !_roots.TryOfIdentityPlus(_information, inverseRoot, iterate.Root));
        if (!iterate.IsIllConditioned)
        {
            Elementwise.Subtract(Increment, iterate.W, Increment);
            Batched.Multiply(iterate.Root, Increment, _halfway);
            Batched.Multiply(iterate.Root, _halfway, Increment);
        }
        else
        {
            if (inverseTransform is not null)
                Batched.Multiply(observed, inverseTransform, _weighted);
            for (var lane = 0; lane < Batch.Lanes; lane++)
                StepOneLane(lane, iterate, inverseTransform is null ? observed : _weighted, precision, innovation);
        }
        Elementwise.Add(iterate.W, Increment, iterate.W);
    }

    private void StepOneLane(int lane, BatchIterate iterate, Batch sensitivities, Batch precision, Batch innovation)
    {
        iterate.W.CopyLaneTo(lane, _iterate.W);
        sensitivities.CopyLaneTo(lane, _sensitivities);
        precision.CopyLaneTo(lane, _precision.Weights);
        innovation.CopyLaneTo(lane, _innovation);
        _single.Step(_iterate, _sensitivities, _precision, _innovation);
        iterate.Root.SetLane(lane, _iterate.Root);
        iterate.FlooredRoot.SetLane(lane, _iterate.FlooredRoot);
        iterate.InverseRoot.SetLane(lane, _iterate.InverseRoot);
        Increment.SetLane(lane, _single.Increment);
    }
}

/// <summary>An <see cref="Iterate"/> in each lane. Its members mean the same as there.</summary>
internal sealed class BatchIterate(Workspace workspace, int size)
{
    private Batch? _floored;

    public Batch W { get; } = workspace.Batch(size);

    public Batch Root { get; } = workspace.Batch(size, size);

    public Batch InverseRoot { get; } = workspace.Batch(size, size);

    public bool IsIllConditioned { get; private set; }

    public bool IsAtStart { get; private set; }

    public Batch FlooredRoot => IsIllConditioned ? _floored ??= workspace.Batch(size, size) : Root;

    public void Reset()
    {
        IsIllConditioned = false;
        IsAtStart = true;
        W.Clear();
        Root.SetIdentity();
        InverseRoot.SetIdentity();
    }

    public void NoteStep(bool isIllConditioned)
    {
        IsIllConditioned = isIllConditioned;
        IsAtStart = false;
    }
}
