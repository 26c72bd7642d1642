using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>Algorithm 1 as the paper prints it, with the root-block and bundle variants of line 7.</summary>
internal sealed class GeneralIenkfQ(Problem problem)
    : AugmentedScheme(problem, NoiseEnsemble.For(problem), problem.Members)
{
    private readonly Transform _transform = new(problem.Workspace, problem.Size);
    private readonly Moments _propagated = problem.NewMoments();
    private readonly Matrix _a2 = problem.Workspace.Matrix(problem.Variables, problem.Size);
    private readonly Matrix _ha2 = problem.Workspace.Matrix(problem.Observations, problem.Size);

    protected override void Spread(double? bundle, Moments into)
    {
        if (bundle is { } epsilon)
            _transform.SetScale(epsilon);
        else
            Augmentation.SetTransform(Iterate, Problem.Options.Variant, _transform); // 7
        into.SetUpdated(Prior, Augmentation.U(Iterate), _transform.Forward);        // 6, 8
    }

    protected override void Linearise(Ensemble propagated)
    {
        _propagated.Read(propagated);
        Product.Multiply(_propagated.Anomalies, _transform.Inverse, _a2);           // 19
        Noise.Follow(_a2, Problem.NoiseScale);
        Augmentation.Concatenate(_a2, Noise.Anomalies, Anomalies);

        Observer.Observe(propagated);
        Product.Multiply(Observer.Observed.Anomalies, _transform.Inverse, _ha2);    // 10
        var haq = Noise.Observe(around: _propagated.Mean);                          // 11
        Augmentation.Concatenate(_ha2, haq, Sensitivities);                         // 12

        Dots.Apply(Noise.Anomalies, Augmentation.V(Iterate), Analysis.Mean);
        Elementwise.Add(_propagated.Mean, Analysis.Mean, Analysis.Mean);            // 13
    }
}
