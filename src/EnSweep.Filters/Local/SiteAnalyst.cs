namespace EnSweep.Filters;

/// <summary>The w, D and T of one analysis of <see cref="GeneralLocalIenkfQ"/>.</summary>
internal sealed class Site(Workspace workspace, int index, int size, int unknowns)
{
    public int Index => index;

    public Iterate Iterate { get; } = new(workspace, unknowns);

    public Transform Transform { get; } = new(workspace, size);

    /// <summary>The length of its last step.</summary>
    public double Moved { get; set; }
}

/// <summary>Algorithm 2's lines for one <see cref="Site"/> after another, on one thread.</summary>
internal sealed class SiteAnalyst
{
    private readonly Variant _variant;
    private readonly LocalVariables _variables;
    private readonly LocalObservations _observations;
    private readonly Augmentation _augmentation;
    private readonly GaussNewton _gaussNewton;
    private readonly AugmentedReduction _reduction;
    private readonly Vector _innovation, _row, _transformed, _wholeNoiseRow, _noiseRow, _rootTaper;
    private readonly Matrix _observed, _ha2, _haq, _sensitivities, _anomalies, _a2, _aq, _augmented;

    public SiteAnalyst(Problem problem, LocalVariables variables, LocalObservations observations)
    {
        var (workspace, size) = (problem.Workspace, problem.Size);
        (_variant, _variables, _observations) = (problem.Options.Variant, variables, observations);
        _augmentation = new Augmentation(workspace, size, variables.NoiseSize);
        var (n, p, joint, noise) = (variables.Count, observations.Count, _augmentation.Size, variables.Noise.Size);
        _gaussNewton = new GaussNewton(workspace, p, joint);
        _reduction = new AugmentedReduction(workspace, n, _augmentation, isLocal: true);
        (_innovation, _rootTaper) = (workspace.Vector(p), workspace.Vector(n));
        (_row, _transformed) = (workspace.Vector(size), workspace.Vector(size));
        (_wholeNoiseRow, _noiseRow) = (workspace.Vector(noise), workspace.Vector(variables.NoiseSize));
        (_observed, _ha2) = (workspace.Matrix(p, size), workspace.Matrix(p, size));
        (_haq, _sensitivities) = (workspace.Matrix(p, noise), workspace.Matrix(p, joint));
        (_anomalies, _a2) = (workspace.Matrix(n, size), workspace.Matrix(n, size));
        (_aq, _augmented) = (workspace.Matrix(n, noise), workspace.Matrix(n, joint));
    }

    /// <summary>Line 7, and the site's row of A₁ᵃT.</summary>
    public void Spread(Site site, double? bundle, Matrix prior, Matrix into)
    {
        if (bundle is { } epsilon)
            site.Transform.SetScale(epsilon);
        else
            _augmentation.SetTransform(site.Iterate, _variant, site.Transform);
        TransformRow(site, site.Transform, prior, into);
    }

    public void Smooth(Site site, Matrix prior, Matrix into) =>
        TransformRow(site, _augmentation.Smoothing(site.Iterate.Root), prior, into);

    /// <summary>A Gauss-Newton step, given the whole innovation, H(E₂)'s anomalies and HA^q.</summary>
    public void Step(Site site, Vector innovation, Matrix observed, Matrix haq)
    {
        _observations.CentreOn(site.Index);
        _observations.Gather(innovation, _innovation);
        _observations.Gather(observed, _observed);
        _observations.Gather(haq, _haq);
        Product.Multiply(_observed, site.Transform.Inverse, _ha2);
        _ha2.CopyBlockTo(_sensitivities);
        _variables.GatherNoise(site.Index, _haq, _sensitivities);
        site.Moved = Math.Sqrt(_gaussNewton.Step(site.Iterate, _sensitivities, _observations, _innovation));
    }

    /// <summary>
    /// Rows are weighted by the root of the taper, so that a site keeps the components that matter near it.
    /// </summary>
    public void Reduce(Site site, Matrix propagated, Matrix into)
    {
        _variables.GatherRows(site.Index, propagated, _anomalies);
        _variables.GatherRows(site.Index, _variables.Noise.Anomalies, _aq);
        Product.Multiply(_anomalies, site.Transform.Inverse, _a2);
        _a2.CopyBlockTo(_augmented);
        _variables.GatherNoise(site.Index, _aq, _augmented);
        _variables.GetRootTaper(site.Index, _rootTaper);
        Elementwise.ScaleRows(_rootTaper, _augmented, _augmented);
        _reduction.Reduce(_augmented, site.Iterate, into: _a2);
        _a2.Row(_variables.OwnRow(site.Index)).CopyTo(into.Row(_variables.Target(site.Index)));
    }

    public double TimesU(Site site, Matrix anomalies, int row)
    {
        anomalies.CopyBlockTo(_row, from: (row, 0));
        return Dots.Inner(_row, _augmentation.U(site.Iterate));
    }

    /// <summary>A site's own entry of A^q v.</summary>
    public double OwnModelError(Site site)
    {
        _variables.Noise.Anomalies.CopyBlockTo(_wholeNoiseRow, from: (_variables.Target(site.Index), 0));
        _variables.GatherNoise(site.Index, _wholeNoiseRow, _noiseRow);
        return Dots.Inner(_noiseRow, _augmentation.V(site.Iterate));
    }

    private void TransformRow(Site site, Transform transform, Matrix prior, Matrix into)
    {
        prior.CopyBlockTo(_row, from: (site.Index, 0));
        Product.Multiply(_row, transform.Forward, _transformed);
        _transformed.CopyBlockTo(into, to: (site.Index, 0));
    }
}
