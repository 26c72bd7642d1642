using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>The ensemble transform Kalman filter: one Gauss-Newton step from w = 0, then x + Aw and AD^½.</summary>
internal class Etkf(Problem problem, AddNoise way, IStep step) : EnkfScheme(problem, way)
{
    protected Etkf(Problem problem, AddNoise way)
        : this(problem, way, new GaussNewton(problem.Workspace, problem.Observations, problem.Size, isOnlyStep: true))
    {
    }

    public static MethodKind Kind { get; } = new(Method.Etkf, "etkf", "ETKF", Family.Ensemble)
    {
        Takes = Usual | Takes.FiniteSize,
        Build = problem => new Etkf(
            problem, problem.Options.AddNoise, FiniteSizeStep.IfAsked(problem, problem.Observations, isOnlyStep: true)),
    };

    public static MethodKind Rand { get; } = new(Method.EnkfRand, "enkf-rand", "EnKF-Rand", Family.Ensemble)
    {
        Takes = Takes.Ensemble,
        Build = problem => new Etkf(problem, AddNoise.Rand),
    };

    public static MethodKind Det { get; } = new(Method.EnkfDet, "enkf-det", "EnKF-Det", Family.Ensemble)
    {
        Takes = Takes.Ensemble,
        Build = problem => new Etkf(problem, AddNoise.Det),
    };

    protected Iterate Iterate { get; } = new(problem.Workspace, problem.Size);

    protected sealed override void Analyse(ref RandomStream random)
    {
        Iterate.W.Clear();
        step.Step(Iterate, Sensitivities, Precision, Innovation);
        Analysis.SetUpdated(Prior, Iterate.W, Transform(ref random));
    }

    /// <summary>What multiplies the anomalies.</summary>
    protected virtual Matrix Transform(ref RandomStream random) => Iterate.Root;
}
