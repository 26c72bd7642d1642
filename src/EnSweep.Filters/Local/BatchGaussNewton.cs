using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary><see cref="GaussNewton"/> for eight local analyses with independent errors, one in each lane.</summary>
internal sealed class BatchGaussNewton(Workspace workspace, int observations, int size)
{
    private readonly Batch _weighted = workspace.Batch(observations, size);
    private readonly Batch _information = workspace.Batch(size, size);
    private readonly Batch _halfway = workspace.Batch(size);
    private readonly BatchRoots _roots = new(workspace, size);

    // For ill-conditioned analyses, which go one at a time.
    private readonly GaussNewton _single = new(workspace, observations, size);
    private readonly Iterate _iterate = new(workspace, size);
    private readonly Matrix _sensitivities = workspace.Matrix(observations, size);
    private readonly DiagonalPrecision _precision = new(workspace, observations);
    private readonly Vector _innovation = workspace.Vector(observations);

    /// <summary>The last Δw.</summary>
    public Batch Increment { get; } = workspace.Batch(size);

    public void Step(BatchIterate iterate, Batch sensitivities, Batch precision, Batch innovation)
    {
        Batched.ScaleRows(precision, sensitivities, _weighted);
        Batched.TransposeMultiply(sensitivities, _weighted, _information);
        iterate.IsStiff = !_roots.TryOfIdentityPlus(_information, iterate.InverseRoot, iterate.Root);
        if (!iterate.IsStiff)
        {
            Batched.TransposeMultiply(_weighted, innovation, Increment);
            Elementwise.Subtract(Increment, iterate.W, Increment);
            Batched.Multiply(iterate.Root, Increment, _halfway);
            Batched.Multiply(iterate.Root, _halfway, Increment);
        }
        else
        {
            for (var lane = 0; lane < Batch.Lanes; lane++)
                StepAlone(lane, iterate, sensitivities, precision, innovation);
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

    public bool IsStiff { get; set; }

    public Batch Spread => IsStiff ? _raised ??= workspace.Batch(size, size) : Root;

    public void Reset()
    {
        IsStiff = false;
        W.Clear();
        Root.SetIdentity();
        InverseRoot.SetIdentity();
    }
}
