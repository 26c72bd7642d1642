using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The joint variant of §4: T = D^½ on [A₁ᵃ, A^q] together. Each member then has a start and a model error of its own,
/// and passes through both M and H, so there are as many members as w has entries, and one more.
/// </summary>
internal sealed class JointIenkfQ : AugmentedScheme
{
    private readonly JointTransform _transform;
    private readonly Moments _padded;
    private readonly Moments _propagated;
    private readonly Moments _perturbed;
    private readonly Matrix _a2;

    public JointIenkfQ(Problem problem) : this(problem, NoiseEnsemble.For(problem))
    {
    }

    private JointIenkfQ(Problem problem, NoiseEnsemble noise) : base(problem, noise, problem.Size + noise.Size + 1)
    {
        var (workspace, size) = (problem.Workspace, Augmentation.Size);
        Moments NewMoments() => new(workspace, problem.Variables, size + 1);
        (_padded, _propagated, _perturbed) = (NewMoments(), NewMoments(), NewMoments());
        _transform = new JointTransform(workspace, size);
        _a2 = workspace.Matrix(problem.Variables, problem.Size);
    }

    protected override void Spread(double? bundle, Moments into)
    {
        _transform.Follow(Iterate);
        Prior.CopyTo(_padded);
        into.SetUpdated(_padded, Iterate.W, _transform.Forward);                    // x₁ᵃ + [A₁ᵃ, 0](w + T)
    }

    protected override void Linearise(Ensemble propagated)
    {
        _propagated.Read(propagated);
        Product.Multiply(_propagated.Anomalies, _transform.Inverse, Anomalies);
        Anomalies.CopyBlockTo(_a2);
        Noise.Follow(_a2, Problem.NoiseScale);

        _propagated.Mean.CopyTo(_padded.Mean);
        _padded.Anomalies.Clear();
        Noise.Anomalies.CopyBlockTo(_padded.Anomalies, to: (0, Problem.Size));
        _perturbed.SetUpdated(_padded, Iterate.W, _transform.Forward);              // x̄₂ + [0, A^q](w + T)
        Elementwise.Add(_perturbed.Anomalies, _propagated.Anomalies, _perturbed.Anomalies);
        Elementwise.Add(Anomalies, _padded.Anomalies, Anomalies);
        _perturbed.Mean.CopyTo(Analysis.Mean);

        _perturbed.Write(propagated);
        Observer.Observe(propagated);
        Product.Multiply(Observer.Observed.Anomalies, _transform.Inverse, Sensitivities);
    }
}
