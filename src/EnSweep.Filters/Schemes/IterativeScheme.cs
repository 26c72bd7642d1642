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

    public sealed override CycleOutcome Assimilate(Ensemble ensemble, Readings readings, ref RandomStream random)
    {
        var options = Problem.Options;
        double? bundle = options.Variant == Variant.Bundle ? options.Epsilon : null;
        Prior.Read(ensemble);                                                       // 2, 3
        Start(readings);                                                            // 4
        var iterations = 0;
        double step;
        do
        {
            Propagate(bundle, isFirst: ++iterations == 1);                          // 6–13
            step = Update(readings);                                                // 14–17
            if (!double.IsFinite(step))
                return new CycleOutcome(iterations, Diverged: true);
        }
        while (step >= options.Tolerance && iterations < options.MaxIterations);    // 18

        if (bundle is not null)
        {
            // A bundle ends with one pass of the transform variant, which gives the members their spread back.
            Propagate(null, isFirst: false);
            if (!double.IsFinite(Update(readings)))
                return new CycleOutcome(iterations, Diverged: true);
        }
        Finish(ref random);                                                         // 19–22
        return new CycleOutcome(iterations, Diverged: false);
    }

    /// <summary>The smoothed state at t₁, eq. (x1), and its anomalies, eq. (A1s), after a cycle.</summary>
    public abstract void Smooth(Moments into);

    /// <summary>The smoothed state alone.</summary>
    public abstract void SmoothMean(Vector into);

    protected abstract void Start(Readings readings);

    /// <summary>Lines 6–8: x₁ and A₁ᵃT, where T is the variant's transform, or εI while a bundle iterates.</summary>
    protected abstract void Spread(double? bundle, Moments into);

    /// <summary>Lines 10–13, given E₂.</summary>
    protected abstract void Linearise(Ensemble propagated);

    /// <summary>Takes a Gauss-Newton step and returns its length, which is not finite if the ensemble is not.</summary>
    protected abstract double Update(Readings readings);

    protected abstract void Finish(ref RandomStream random);

    private void Propagate(double? bundle, bool isFirst)
    {
        Spread(bundle, _start);
        _start.Write(_members);
        Problem.Advance(_members);                                                  // 9
        if (isFirst)
            Forecast.Keep(_members, bundle ?? 1);
        Linearise(_members);
    }
}
