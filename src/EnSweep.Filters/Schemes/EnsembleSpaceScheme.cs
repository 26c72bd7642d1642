using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>The minimisation over u alone, eq. (u-lin): the IEnKF, on which the decoupled IEnKF-Q builds too.</summary>
internal abstract class EnsembleSpaceScheme(Problem problem, IStep? step = null)
    : IterativeScheme(problem, problem.Members)
{
    protected Iterate Iterate { get; } = new(problem.Workspace, problem.Size);

    protected RootTransform Transform { get; } = new(problem.Workspace, problem.Size);

    protected IStep GaussNewton { get; } =
        step ?? new GaussNewton(problem.Workspace, problem.Observations, problem.Size);

    protected Observer Observer { get; } = new(problem.Workspace, problem.System, problem.Members);

    /// <summary>HA₂.</summary>
    protected Matrix Sensitivities { get; } = problem.Workspace.Matrix(problem.Observations, problem.Size);

    protected Vector Innovation { get; } = problem.Workspace.Vector(problem.Observations);

    /// <summary>Room for the moments of E₂.</summary>
    protected Moments Moved { get; } = problem.NewMoments();

    /// <summary>The last E₂.</summary>
    protected Ensemble Propagated { get; private set; } = null!;

    public sealed override void Smooth(Moments into) => into.SetUpdated(Prior, Iterate.W, Iterate.Root);

    public sealed override void SmoothMean(Vector into) => Prior.Move(Iterate.W, into);

    protected sealed override void Reset() => Iterate.Reset();

    protected sealed override void Spread(double? bundle, Moments into)
    {
        Prior.Move(Iterate.W, into.Mean);                                           // 6
        Transform.Shrink(Prior.Anomalies, Iterate, bundle, into.Anomalies);         // 7, 8
    }

    protected override void Linearise(Ensemble propagated)
    {
        Propagated = propagated;
        Observer.Observe(propagated);
        Transform.Restore(Observer.Observed.Anomalies, Sensitivities);              // 10
    }

    protected override void ApplyOnlyStep()
    {
        Moved.Read(Propagated);
        Moved.Move(Iterate.W, Analysis.Mean);
        Transform.Shrink(Moved.Anomalies, Iterate, bundle: null, Analysis.Anomalies);
        Analysis.Write(Propagated);
        Linearise(Propagated);
    }
}
