using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>The cycle of every filter that does not iterate: forecast, add model error, observe, and analyse.</summary>
internal abstract class EnkfScheme(Problem problem, AddNoise way) : Scheme(problem, problem.Members)
{
    /// <summary>What all of them take.</summary>
    protected const Takes Usual = Takes.Ensemble | Takes.AddNoise;

    private readonly Ensemble _members = problem.NewEnsemble();
    private readonly Observer _observer = new(problem.Workspace, problem.System, problem.Members);

    protected Problem Problem { get; } = problem;

    protected IAdditiveNoise? Noise { get; } = IAdditiveNoise.For(problem, way);

    /// <summary>The forecast, with its model error.</summary>
    protected Moments Prior { get; } = problem.NewMoments();

    /// <summary>HA.</summary>
    protected Matrix Sensitivities => _observer.Observed.Anomalies;

    protected Vector Innovation { get; } = problem.Workspace.Vector(problem.Observations);

    protected Precision Precision { get; } = new(problem.Workspace, problem.System.ObservationError);

    public sealed override void RunForecast(Ensemble ensemble)
    {
        ensemble.Values.CopyTo(_members.Values);
        Problem.Advance(_members);
        Forecast.Keep(_members, spread: 1);
    }

    public sealed override CycleOutcome RunAnalysis(Readings readings, ref RandomStream random)
    {
        Prior.Read(_members);
        if (Noise is not null)
        {
            Noise.Add(Prior.Anomalies, ref random);
            Prior.Write(_members);
        }

        Precision.Follow(readings);
        _observer.Observe(_members);
        readings.Innovation(_observer.Observed.Mean, Innovation);
        Analyse(ref random);
        return new CycleOutcome(1, Diverged: false);
    }

    /// <summary>Fills the analysis. What is not finite in the forecast stays so, which the filter notices.</summary>
    protected abstract void Analyse(ref RandomStream random);
}
