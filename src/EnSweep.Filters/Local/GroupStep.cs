namespace EnSweep.Filters;

/// <summary>
/// The decoupled Gauss-Newton step for a group of sites (the paper's §3): D_u = [I + (HA₂)ᵀR_u⁻¹HA₂]⁻¹ and Δu =
/// D_u[(HA₂)ᵀR_u⁻¹d − u], where d = y − H(x₂) + HA^q v.
/// </summary>
internal sealed class GroupStep(Workspace workspace, int domainSize, int size)
{
    private readonly Batch _anomalies = workspace.Batch(domainSize, size);
    private readonly Batch _step = workspace.Batch(size);
    private readonly Batch _innovation = workspace.Batch(domainSize);
    private readonly Batch _residual = workspace.Batch(domainSize);
    private readonly Batch _stateStep = workspace.Batch(1);
    private readonly Batch _noiseStep = workspace.Batch(1);
    private readonly BatchGaussNewton _gaussNewton = new(workspace, domainSize, size);

    /// <summary>Updates the group's u, λ and D_u.</summary>
    public void Take(SiteGroup group, IDomainValues propagated, IDomainValues innovation)
    {
        propagated.Gather(group.First, _anomalies);

        // Each entry of x₂ holds its own site's model error, so this site's HA^q v does not simply cancel it.
        innovation.Gather(group.First, _innovation);
        Batched.ScaleRows(group.ModelError, group.Weights, _residual);
        Elementwise.Add(_innovation, _residual, _innovation);

        var inverse = group.IsTransformed ? group.InverseTransform : null;
        _gaussNewton.Step(group.Iterate, _anomalies, inverse, group.Precision, _innovation);
        Batched.Inner(_gaussNewton.Increment, _gaussNewton.Increment, _stateStep);

        UpdateWeights(group);
        var length = 0.0;
        for (var lane = 0; lane < group.Count; lane++)
            length += Math.Sqrt(_stateStep.Scalars[lane] + _noiseStep.Scalars[lane]);
        group.StepLength = length;
    }

    /// <summary>λ = R_u⁻¹(d − HA₂Δu), and ‖Δv‖² = ΔλᵀQΔλ.</summary>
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
