namespace EnSweep.Filters;

/// <summary>Writes the rows of an ensemble that belong to a group's sites, at t₁ and at t₂.</summary>
internal sealed class GroupRows(Problem problem, IDomains domains)
{
    private readonly BatchReduction _reduction = new(problem.Workspace, domains.DomainSize, problem.EnsembleRank);
    private readonly Batch _domain = problem.Workspace.Batch(domains.DomainSize, problem.EnsembleRank);
    private readonly Batch _z = problem.Workspace.Batch(domains.DomainSize, problem.EnsembleRank);
    private readonly Batch _retransform = problem.Workspace.Batch(problem.EnsembleRank, problem.EnsembleRank);
    private readonly Batch _row = problem.Workspace.Batch(problem.EnsembleRank), _scalar = problem.Workspace.Batch(1);

    /// <summary>Writes x₁ᵃ + A₁ᵃu.</summary>
    public void WriteMean(SiteGroup group, Vector priorMean, Vector into)
    {
        Batched.Inner(group.Prior, group.Iterate.W, _scalar);
        for (var lane = 0; lane < group.Count; lane++)
            into[group.First + lane] = priorMean[group.First + lane] + _scalar.Scalars[lane];
    }

    /// <summary>Writes A₁ᵃT, where T is εI in a bundle and otherwise the given root. The group keeps T⁻¹.</summary>
    public void WriteAnomalies(SiteGroup group, double? bundle, Batch root, Matrix into)
    {
        group.IsTransformed = bundle is not null || !group.Iterate.IsAtStart;
        if (bundle is { } epsilon)
        {
            Elementwise.Scale(epsilon, group.Prior, _row);
            group.InverseTransform.SetIdentity(1 / epsilon);
        }
        else
        {
            Batched.TransposeMultiply(root, group.Prior, _row);
            group.Iterate.InverseRoot.CopyTo(group.InverseTransform);
        }
        for (var lane = 0; lane < group.Count; lane++)
            _row.CopyLaneTo(lane, into.Row(group.First + lane));
    }

    /// <summary>Adds A₂u + A^q v to the mean at t₂.</summary>
    public void ApplyStep(SiteGroup group, IDomainValues propagated, Vector mean)
    {
        propagated.Gather(group.First, _domain);
        _domain.CopyRowTo(domains.OwnPlace, _row);
        Batched.Inner(_row, group.Iterate.W, _scalar);
        for (var lane = 0; lane < group.Count; lane++)
            mean[domains.Target(group.First + lane)] += _scalar.Scalars[lane] + group.ErrorAt(domains.OwnPlace, lane);
    }

    /// <summary>Each site reduces ρ^½(ZZᵀ + C)ρ^½, with Z = (I − KH)A₂D_u^½, and keeps its own row.</summary>
    public void Reduce(SiteGroup group, IDomainValues propagated, Matrix into)
    {
        propagated.Gather(group.First, _domain);
        Batched.ScaleRows(group.Damping, _domain, _domain);
        Batched.Multiply(group.InverseTransform, group.Iterate.Root, _retransform);
        Batched.Multiply(_domain, _retransform, _z);
        if (problem.System.ModelError.IsZero)
            _z.CopyRowTo(domains.OwnPlace, _row);
        else
            _reduction.Reduce(_z, group.Remaining, domains.OwnPlace, into: _row);
        for (var lane = 0; lane < group.Count; lane++)
            _row.CopyLaneTo(lane, into.Row(domains.Target(group.First + lane)));
    }
}
