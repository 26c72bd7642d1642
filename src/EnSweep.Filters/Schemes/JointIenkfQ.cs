namespace EnSweep.Filters;

/// <summary>
/// IEnKF-Q with the joint transform (the paper's §4): T = D^½ acts on [A₁ᵃ, A^q] together. Each member has its own
/// start and its own model error, so there is one member more than w has entries.
/// </summary>
internal sealed class JointIenkfQ(Problem problem, NoiseEnsemble noise)
    : AugmentedScheme(problem, noise, problem.EnsembleRank + noise.Size + 1)
{
    private readonly JointTransform _transform = new(problem.Workspace, problem.EnsembleRank + noise.Size);
    private readonly Moments _padded = problem.NewMoments(problem.EnsembleRank + noise.Size + 1);
    private readonly Moments _propagated = problem.NewMoments(problem.EnsembleRank + noise.Size + 1);
    private readonly Moments _perturbed = problem.NewMoments(problem.EnsembleRank + noise.Size + 1);
    private readonly Matrix _a2 = problem.Workspace.Matrix(problem.Variables, problem.EnsembleRank);

    protected override void TransformPrior(double? bundle, Moments into)
    {
        // The mean is x₁ᵃ + [A₁ᵃ, 0]w, and the anomalies are [A₁ᵃ, 0]T.
        _transform.SetFrom(Iterate);
        Prior.CopyTo(_padded);
        into.SetUpdated(_padded, Iterate.W, _transform.Forward);
    }

    protected override void Linearise(Ensemble propagated)
    {
        // [A₂, 0] = (the anomalies of E₂)T⁻¹
        _propagated.Read(propagated);
        Product.Multiply(_propagated.Anomalies, _transform.Inverse, Anomalies);
        Anomalies.CopyBlockTo(_a2);
        Noise.Prepare(_a2, Problem.NoiseScale);

        // Model error adds [0, A^q]w to the mean of E₂, and [0, A^q]T to its anomalies.
        _propagated.Mean.CopyTo(_padded.Mean);
        _padded.Anomalies.Clear();
        Noise.Anomalies.CopyBlockTo(_padded.Anomalies, to: (0, Problem.EnsembleRank));
        _perturbed.SetUpdated(_padded, Iterate.W, _transform.Forward);
        Elementwise.Add(_perturbed.Anomalies, _propagated.Anomalies, _perturbed.Anomalies);
        Elementwise.Add(Anomalies, _padded.Anomalies, Anomalies);
        _perturbed.Mean.CopyTo(Analysis.Mean);

        // HA = (the anomalies of H(E₂))T⁻¹
        _perturbed.Write(propagated);
        Observer.Observe(propagated);
        Product.Multiply(Observer.Observed.Anomalies, _transform.Inverse, Sensitivities);
    }
}
