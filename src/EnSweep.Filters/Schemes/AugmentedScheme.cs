using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// IEnKF-Q's minimisation over the state and the model error together, for any H (the paper's §2):
///   w = [u; v],   x₂ = M(x₁ᵃ + A₁ᵃu) + A^q v,   A = [A₂, A^q]
/// The analysis anomalies are AD^½, reduced to m members. The subclasses differ in how they estimate A and HA.
/// </summary>
internal abstract class AugmentedScheme : IterativeScheme
{
    private readonly Precision _precision;
    private readonly GaussNewton _gaussNewton;
    private readonly AugmentedReduction _reduction;
    private readonly Vector _innovation, _shift;

    protected AugmentedScheme(Problem problem, NoiseEnsemble noise, int propagatedMembers)
        : base(problem, propagatedMembers)
    {
        var workspace = problem.Workspace;
        Noise = noise;
        Augmentation = new Augmentation(workspace, problem.Size, noise.Size);
        Iterate = new Iterate(workspace, Augmentation.Size);
        Observer = new Observer(workspace, problem.System, propagatedMembers);
        Anomalies = workspace.Matrix(problem.Variables, Augmentation.Size);
        Sensitivities = workspace.Matrix(problem.Observations, Augmentation.Size);
        _precision = new Precision(workspace, problem.System.ObservationError);
        _gaussNewton = new GaussNewton(workspace, problem.Observations, Augmentation.Size);
        _reduction = new AugmentedReduction(workspace, problem.Variables, Augmentation);
        _innovation = workspace.Vector(problem.Observations);
        _shift = workspace.Vector(problem.Variables);
    }

    protected NoiseEnsemble Noise { get; }

    protected Augmentation Augmentation { get; }

    protected Iterate Iterate { get; }

    protected Observer Observer { get; }

    /// <summary>A = [A₂, A^q]: the propagated anomalies, and those of the model error.</summary>
    protected Matrix Anomalies { get; }

    /// <summary>HA = [HA₂, HA^q].</summary>
    protected Matrix Sensitivities { get; }

    public sealed override void Smooth(Moments into) =>
        into.SetUpdated(Prior, Augmentation.U(Iterate), Augmentation.Smoothing(Iterate.Root).Forward);

    public sealed override void SmoothMean(Vector into) => Prior.Move(Augmentation.U(Iterate), into);

    protected sealed override void Reset() => Iterate.Reset();

    protected sealed override void Start(Readings y) => _precision.Follow(y);

    protected sealed override double Update(Readings y)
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

    protected sealed override void Finish(ref RandomStream random) =>
        _reduction.Reduce(Anomalies, Iterate, into: Analysis.Anomalies);
}
