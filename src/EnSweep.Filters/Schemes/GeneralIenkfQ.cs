namespace EnSweep.Filters;

/// <summary>IEnKF-Q as Algorithm 1 prints it, for any H, with the root-block and bundle variants of line 7.</summary>
internal sealed class GeneralIenkfQ(Problem problem)
    : AugmentedScheme(problem, NoiseEnsemble.For(problem), problem.Members)
{
    private readonly Transform _transform = new(problem.Workspace, problem.EnsembleRank);
    private readonly Moments _propagated = problem.NewMoments();
    private readonly Matrix _a2 = problem.Workspace.Matrix(problem.Variables, problem.EnsembleRank);
    private readonly Matrix _ha2 = problem.Workspace.Matrix(problem.Observations, problem.EnsembleRank);

    protected override void TransformPrior(double? bundle, Moments into)
    {
        // Lines 6–8: T = (D₁:ₘ,₁:ₘ)^½ or the variant's, then x₁ᵃ + A₁ᵃu and A₁ᵃT.
        if (bundle is { } epsilon)
            _transform.SetScale(epsilon);
        else
            Augmentation.SetTransform(Iterate, Problem.Options.Variant, _transform);
        into.SetUpdated(Prior, Augmentation.U(Iterate), _transform.Forward);
    }

    protected override void Linearise(Ensemble propagated)
    {
        // Line 19: A = [A₂, A^q], with A₂ = (the anomalies of E₂)T⁻¹.
        _propagated.Read(propagated);
        Product.Multiply(_propagated.Anomalies, _transform.Inverse, _a2);
        Noise.Prepare(_a2, Problem.NoiseScale);
        Augmentation.Concatenate(_a2, Noise.Anomalies, Anomalies);

        // Lines 10–12: HA = [HA₂, HA^q], with HA₂ = (the anomalies of H(E₂))T⁻¹.
        Observer.Observe(propagated);
        Product.Multiply(Observer.Observed.Anomalies, _transform.Inverse, _ha2);
        var haq = Noise.Observe(around: _propagated.Mean);
        Augmentation.Concatenate(_ha2, haq, Sensitivities);

        // Line 13: x₂ = (the mean of E₂) + A^q v.
        Dots.Apply(Noise.Anomalies, Augmentation.V(Iterate), Analysis.Mean);
        Elementwise.Add(_propagated.Mean, Analysis.Mean, Analysis.Mean);
    }
}
