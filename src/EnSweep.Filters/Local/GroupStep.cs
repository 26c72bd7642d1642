using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>The decoupled Gauss-Newton step, eq. (u-sol), for a group of sites.</summary>
internal sealed class GroupStep(Workspace workspace, int window, int size)
{
    private readonly Batch _anomalies = workspace.Batch(window, size);
    private readonly Batch _sensitivities = workspace.Batch(window, size);
    private readonly Batch _information = workspace.Batch(size, size);
    private readonly Batch _innovation = workspace.Batch(window);
    private readonly Batch _residual = workspace.Batch(window);
    private readonly Batch _increment = workspace.Batch(size);
    private readonly Batch _halfway = workspace.Batch(size);
    private readonly Batch _stateStep = workspace.Batch(1);
    private readonly Batch _noiseStep = workspace.Batch(1);
    private readonly BatchRoots _roots = new(workspace, size);

    /// <summary>Updates u, λ and D_u, and returns the sum of ‖Δw‖ over the group's sites.</summary>
    public double Take(SiteGroup group, UnrolledRing propagated, UnrolledRing innovation)
    {
        propagated.Gather(group.First, _anomalies);
        Batched.Multiply(_anomalies, group.InverseTransform, _sensitivities);

        // x₂ is made of every site's model error, so adding this site's HA^q v does not merely cancel it.
        innovation.Gather(group.First, _innovation);
        Batched.ScaleRows(group.ModelError, group.Weights, _residual);
        Elementwise.Add(_innovation, _residual, _innovation);

        var weighted = _anomalies;
        Batched.ScaleRows(group.Precision, _sensitivities, weighted);
        Batched.TransposeMultiply(_sensitivities, weighted, _information);
        _roots.OfIdentityPlus(_information, group.InverseRoot, group.Root);         // eq. (Du)

        Batched.TransposeMultiply(weighted, _innovation, _increment);
        Elementwise.Subtract(_increment, group.U, _increment);
        Batched.Multiply(group.Root, _increment, _halfway);
        Batched.Multiply(group.Root, _halfway, _increment);
        Elementwise.Add(group.U, _increment, group.U);
        Batched.Inner(_increment, _increment, _stateStep);

        UpdateWeights(group);
        var moved = 0.0;
        for (var lane = 0; lane < group.Count; lane++)
            moved += Math.Sqrt(_stateStep[0, lane] + _noiseStep[0, lane]);
        return moved;
    }

    /// <summary>λ = R_u⁻¹(innovation − HA₂Δu), and ‖Δv‖² = ΔλᵀQΔλ.</summary>
    private void UpdateWeights(SiteGroup group)
    {
        Batched.Multiply(_sensitivities, _increment, _residual);
        Elementwise.Subtract(_innovation, _residual, _residual);
        Batched.ScaleRows(group.Precision, _residual, _residual);

        var change = _innovation;
        Elementwise.Subtract(_residual, group.Weights, change);
        _residual.CopyTo(group.Weights);
        Batched.ScaleRows(group.ModelError, change, _residual);
        Batched.Inner(change, _residual, _noiseStep);
    }
}
