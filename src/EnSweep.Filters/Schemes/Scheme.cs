using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>What a scheme is built from.</summary>
internal sealed record Problem(Workspace Workspace, StateSpace System, int Members, FilterOptions Options)
{
    /// <summary>n.</summary>
    public int Variables { get; } = System.Model.Size;

    /// <summary>p.</summary>
    public int Observations { get; } = System.Observations.Size;

    /// <summary>The system as the user gave it, even where a scheme is handed only a part of Q.</summary>
    public StateSpace Declared { get; } = System;

    /// <summary>m − 1, the dimension of ensemble space.</summary>
    public int Size => Members - 1;

    public Moments NewMoments() => new(Workspace, Variables, Members);

    public Ensemble NewEnsemble() => new(Workspace.Matrix(Variables, Members));

    public void Advance(Ensemble ensemble) => System.Model.Advance(ensemble, System.Steps);
}

/// <summary>One method's cycle, from the ensemble at t₁ to the analysis at t₂ before inflation.</summary>
internal abstract class Scheme(Problem problem, int propagatedMembers)
{
    public Moments Analysis { get; } = problem.NewMoments();

    public Forecast Forecast { get; } = new(problem.Workspace, problem.Declared, propagatedMembers);

    /// <summary>Fills <see cref="Analysis"/>, unless the cycle diverges.</summary>
    public abstract CycleOutcome Assimilate(Ensemble ensemble, Readings readings, ref RandomStream random);
}
