using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The joint variant of §4: T = D^½ on [A₁ᵃ, A^q] together. Each member then has a start and a model error of its own,
/// and passes through both M and H, so there are as many members as w has entries, and one more.
/// </summary>
internal sealed class JointIenkfQ : AugmentedScheme
{
    private readonly Matrix _mixing;
    private readonly Transform _transform;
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
        _transform = new Transform(workspace, size);
        _a2 = workspace.Matrix(problem.Variables, problem.Size);

        // Unmixed, m members would carry all the spread at t₁, as outliers. A fixed rotation shares it among all.
        var fixedStream = new RandomStream(0, 0, 0);
        _mixing = new RandomRotation(workspace, size).Draw(ref fixedStream);
    }

    protected override void Spread(double? bundle, Moments into)
    {
        Product.Multiply(Iterate.Spread, _mixing, _transform.Forward);
        Product.TransposeMultiply(_mixing, Iterate.InverseRoot, _transform.Inverse);

        Prior.Mean.CopyTo(_padded.Mean);
        _padded.Anomalies.Clear();
        Prior.Anomalies.CopyBlockTo(_padded.Anomalies);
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
