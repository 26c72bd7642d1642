using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// The minimisation over w = [u; v], which holds for any H. The variants differ in how they find A and HA.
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
        (_innovation, _shift) = (workspace.Vector(problem.Observations), workspace.Vector(problem.Variables));
    }

    protected NoiseEnsemble Noise { get; }

    protected Augmentation Augmentation { get; }

    protected Iterate Iterate { get; }

    protected Observer Observer { get; }

    /// <summary>A = [A₂, A^q], eq. (A).</summary>
    protected Matrix Anomalies { get; }

    /// <summary>HA.</summary>
    protected Matrix Sensitivities { get; }

    public sealed override void Smooth(Moments into) =>
        into.SetUpdated(Prior, Augmentation.U(Iterate), Augmentation.Smoothing(Iterate.Root).Forward);

    public sealed override void SmoothMean(Vector into) => Prior.Move(Augmentation.U(Iterate), into);

    protected sealed override void Reset() => Iterate.Reset();

    protected sealed override void Start(Readings readings) => _precision.Follow(readings);

    protected sealed override double Update(Readings readings)
    {
        Observer.Innovation(readings, Analysis.Mean, _innovation);
        return Math.Sqrt(_gaussNewton.Step(Iterate, Sensitivities, _precision, _innovation));
    }

    protected sealed override void ApplyOnlyStep()
    {
        Dots.Apply(Anomalies, Iterate.W, _shift);
        Elementwise.Add(Analysis.Mean, _shift, Analysis.Mean);
    }

    protected sealed override void Finish(ref RandomStream random) =>
        _reduction.Reduce(Anomalies, Iterate, into: Analysis.Anomalies);            // 20, 21
}
