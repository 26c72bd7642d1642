using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>EnKF-Rand and EnKF-Det: forecast, add model error, and make the ETKF's analysis.</summary>
internal sealed class Enkf(Problem problem, IAdditiveNoise? noise) : Scheme(problem, problem.Members)
{
    private readonly Problem _problem = problem;
    private readonly Ensemble _members = problem.NewEnsemble();
    private readonly Moments _prior = problem.NewMoments();
    private readonly Observer _observer = new(problem.Workspace, problem.System, problem.Members);
    private readonly Precision _precision = new(problem.Workspace, problem.System.ObservationError);
    private readonly Vector _innovation = problem.Workspace.Vector(problem.Observations);
    private readonly Iterate _iterate = new(problem.Workspace, problem.Size);
    private readonly GaussNewton _gaussNewton = new(problem.Workspace, problem.Observations, problem.Size);

    public static MethodKind Rand { get; } = new(Method.EnkfRand, "enkf-rand", "EnKF-Rand", Family.Ensemble)
    {
        Takes = Takes.Ensemble,
        Build = problem => new Enkf(problem, IAdditiveNoise.For(problem, AddNoise.Rand)),
    };

    public static MethodKind Det { get; } = new(Method.EnkfDet, "enkf-det", "EnKF-Det", Family.Ensemble)
    {
        Takes = Takes.Ensemble,
        Build = problem => new Enkf(problem, IAdditiveNoise.For(problem, AddNoise.Det)),
    };

    public override CycleOutcome Assimilate(Ensemble ensemble, Readings readings, ref RandomStream random)
    {
        ensemble.Values.CopyTo(_members.Values);
        _problem.Advance(_members);
        Forecast.Keep(_members, spread: 1);
        _prior.Read(_members);
        if (noise is not null)
        {
            noise.Add(_prior.Anomalies, ref random);
            _prior.Write(_members);
        }

        _precision.Follow(readings);
        _observer.Observe(_members);
        readings.Innovation(_observer.Observed.Mean, _innovation);

        // The ETKF is one Gauss-Newton step from w = 0: x + Aw and AD^½.
        _iterate.W.Clear();
        var step = _gaussNewton.Step(_iterate, _observer.Observed.Anomalies, _precision, _innovation);
        Analysis.SetUpdated(_prior, _iterate.W, _iterate.Root);
        return new CycleOutcome(1, Diverged: !double.IsFinite(step));
    }
}
