namespace EnSweep.Filters;

/// <summary>The decoupled Gauss-Newton step, eq. (u-sol), for a group of sites.</summary>
internal sealed class GroupStep(Workspace workspace, int window, int size)
{
    private readonly Batch _anomalies = workspace.Batch(window, size);
    private readonly Batch _step = workspace.Batch(size);
    private readonly Batch _innovation = workspace.Batch(window);
    private readonly Batch _residual = workspace.Batch(window);
    private readonly Batch _stateStep = workspace.Batch(1);
    private readonly Batch _noiseStep = workspace.Batch(1);
    private readonly BatchGaussNewton _gaussNewton = new(workspace, window, size);

    /// <summary>Updates the group's u, λ and D_u.</summary>
    public void Take(SiteGroup group, IWindows propagated, IWindows innovation)
    {
        propagated.Gather(group.First, _anomalies);

        // x₂ is made of every site's model error, so adding this site's HA^q v does not merely cancel it.
        innovation.Gather(group.First, _innovation);
        Batched.ScaleRows(group.ModelError, group.Weights, _residual);
        Elementwise.Add(_innovation, _residual, _innovation);

        var inverse = group.IsTransformed ? group.InverseTransform : null;
        _gaussNewton.Step(group.Iterate, _anomalies, inverse, group.Precision, _innovation); // eq. (Du)
        Batched.Inner(_gaussNewton.Increment, _gaussNewton.Increment, _stateStep);

        UpdateWeights(group);
        var moved = 0.0;
        for (var lane = 0; lane < group.Count; lane++)
            moved += Math.Sqrt(_stateStep.Scalars[lane] + _noiseStep.Scalars[lane]);
        group.Moved = moved;
    }

    /// <summary>λ = R_u⁻¹(innovation − HA₂Δu), and ‖Δv‖² = ΔλᵀQΔλ.</summary>
    private void UpdateWeights(SiteGroup group)
    {
        Batched.Multiply(group.InverseTransform, _gaussNewton.Increment, _step);
        Batched.Multiply(_anomalies, _step, _residual);
        Elementwise.Subtract(_innovation, _residual, _residual);
        Batched.ScaleRows(group.Precision, _residual, _residual);

        var change = _innovation;
        Elementwise.Subtract(_residual, group.Weights, change);
        _residual.CopyTo(group.Weights);
        Batched.ScaleRows(group.ModelError, change, _residual);
        Batched.Inner(change, _residual, _noiseStep);
    }
}
