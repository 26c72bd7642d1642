namespace EnSweep.Filters;

/// <summary>
/// IEnKF-Q's minimisation over the state and the model error together, for any H (the paper's §2):
///   w = [u; v],   x₂ = M(x₁ᵃ + A₁ᵃu) + A^q v,   A = [A₂, A^q]
/// The analysis anomalies are AD^½, reduced to m members. The subclasses differ in how they estimate A and HA.
/// </summary>
internal abstract class AugmentedScheme(
    Problem problem, NoiseEnsemble noise, Augmentation augmentation, int propagatedMembers)
    : IterativeScheme(problem, propagatedMembers)
{
    private readonly Precision _precision = new(problem);
    private readonly GaussNewton _gaussNewton = new(problem.Workspace, problem.Observations, augmentation.Size);
    private readonly AugmentedReduction _reduction = new(problem.Workspace, problem.Variables, augmentation);
    private readonly Vector _innovation = problem.Workspace.Vector(problem.Observations);
    private readonly Vector _shift = problem.Workspace.Vector(problem.Variables);

    protected AugmentedScheme(Problem problem, NoiseEnsemble noise, int propagatedMembers)
        : this(problem, noise, new Augmentation(problem.Workspace, problem.EnsembleRank, noise.Size), propagatedMembers)
    {
    }

    protected NoiseEnsemble Noise { get; } = noise;

    protected Augmentation Augmentation { get; } = augmentation;

    protected Iterate Iterate { get; } = new(problem.Workspace, augmentation.Size);

    protected Observer Observer { get; } = new(problem, propagatedMembers);

    /// <summary>A = [A₂, A^q]: the propagated anomalies, and those of the model error.</summary>
    protected Matrix Anomalies { get; } = problem.Workspace.Matrix(problem.Variables, augmentation.Size);

    /// <summary>HA = [HA₂, HA^q].</summary>
    protected Matrix Sensitivities { get; } = problem.Workspace.Matrix(problem.Observations, augmentation.Size);

    public sealed override void Smooth(Moments into) =>
        into.SetUpdated(Prior, Augmentation.U(Iterate), Augmentation.SmoothingTransform(Iterate.Root).Forward);

    public sealed override void SmoothMean(Vector into) => Prior.StateAt(Augmentation.U(Iterate), into);

    protected sealed override void Reset() => Iterate.Reset();

    protected sealed override void PrepareCycle(ObservationVector y) => _precision.Prepare(y);

    protected sealed override double TakeStep(ObservationVector y)
    {
        Observer.Innovation(y, Analysis.Mean, _innovation);
        return Math.Sqrt(_gaussNewton.Step(Iterate, Sensitivities, _precision, _innovation));
    }

    protected sealed override void ApplyOnlyStep()
    {
        // x₂ ← x₂ + Aw
        Dots.Apply(Anomalies, Iterate.W, _shift);
        Elementwise.Add(Analysis.Mean, _shift, Analysis.Mean);
    }

    protected sealed override void CompleteAnalysis(ref RandomStream random) =>
        _reduction.Reduce(Anomalies, Iterate, into: Analysis.Anomalies);
}
