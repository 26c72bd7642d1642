using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>The loop that Algorithms 1 and 2 share. Comments in the schemes give Algorithm 1's line numbers.</summary>
internal abstract class IterativeScheme(Problem problem, int propagatedMembers) : Scheme(problem, propagatedMembers)
{
    private readonly Ensemble _members = new(problem.Workspace.Matrix(problem.Variables, propagatedMembers));
    private readonly Moments _start = new(problem.Workspace, problem.Variables, propagatedMembers);

    protected Problem Problem { get; } = problem;

    /// <summary>x₁ᵃ and A₁ᵃ.</summary>
    protected Moments Prior { get; } = problem.NewMoments();

    public override int LongestLag => 1;

    /// <summary>ε in the bundle variant, and otherwise null.</summary>
    private double? Bundle => Problem.Options.Variant == Variant.Bundle ? Problem.Options.Epsilon : null;

    /// <summary>The forecast is the first iteration's propagation, from w = 0.</summary>
    public sealed override void RunForecast(Ensemble ensemble)
    {
        ReadPrior(ensemble);                                                        // 2, 3
        Reset();                                                                    // 4
        Propagate(Bundle);                                                          // 6–9
        Forecast.Keep(_members, Bundle ?? 1);
    }

    public sealed override CycleOutcome RunAnalysis(Readings readings, ref RandomStream random)
    {
        var options = Problem.Options;
        Start(readings);
        var iterations = 0;
        double step;
        do
        {
            if (++iterations > 1)
                Propagate(Bundle);                                                  // 6–9
            Linearise(_members);                                                    // 10–13
            step = Update(readings);                                                // 14–17
            if (!double.IsFinite(step))
                return new CycleOutcome(iterations, Diverged: true);
        }
        while (step >= options.Tolerance && iterations < options.MaxIterations);    // 18

        if (Bundle is null && iterations == 1)
            ApplyOnlyStep();

        // A bundle ends with a pass of the transform variant, which gives the members their spread back. Where its tiny
        // anomalies lost digits that the observations have, a second pass takes up the step that the first one found.
        var passes = Bundle is null ? 0 : readings.HaveSixDigits(Problem.System.ObservationError) ? 2 : 1;
        for (var pass = 0; pass < passes; pass++)
        {
            Propagate(bundle: null);
            Linearise(_members);
            if (!double.IsFinite(Update(readings)))
                return new CycleOutcome(iterations, Diverged: true);
        }
        Finish(ref random);                                                         // 19–22
        return new CycleOutcome(iterations, Diverged: false);
    }

    protected virtual void ReadPrior(Ensemble ensemble) => Prior.Read(ensemble);

    protected virtual void Advance(Ensemble members) => Problem.Advance(members);

    /// <summary>Line 4: w = 0 and D = I.</summary>
    protected abstract void Reset();

    /// <summary>Prepares what stays the same through this cycle's iterations, such as R⁻¹.</summary>
    protected abstract void Start(Readings readings);

    /// <summary>Lines 6–8: x₁ and A₁ᵃT, where T is the variant's transform, or εI while a bundle iterates.</summary>
    protected abstract void Spread(double? bundle, Moments into);

    /// <summary>Lines 10–13, given E₂.</summary>
    protected abstract void Linearise(Ensemble propagated);

    /// <summary>Takes a Gauss-Newton step and returns its length, which is not finite if the ensemble is not.</summary>
    protected abstract double Update(Readings readings);

    /// <summary>
    /// Line 13 precedes the step, which is harmless once the steps are small. After a single iteration it would leave
    /// the forecast as the analysis, so that step is carried to t₂ linearly, as an EnKF does.
    /// </summary>
    protected abstract void ApplyOnlyStep();

    protected abstract void Finish(ref RandomStream random);

    private void Propagate(double? bundle)
    {
        Spread(bundle, _start);
        _start.Write(_members);
        Advance(_members);
    }
}
