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

    /// <summary>
    /// Picks the scheme, and for IEnKF-Q the decoupled form wherever it gives Algorithm 1's iterates.
    /// </summary>
    public static Scheme For(Problem problem)
    {
        var (workspace, system, _, options) = problem;
        IAdditiveNoise? Noise() =>
            system.ModelError.IsZero ? null
            : options.Method is Method.EnkfRand or Method.IenkfRand
                ? new RandomNoise(workspace, system.ModelError, problem.Size)
                : new DeterministicNoise(workspace, system.ModelError, problem.Size);

        var decouples = system.Observations.IsLinear && !options.NoiseInEnsembleSpace
            && options.Variant is Variant.Transform or Variant.Bundle;
        return options.Method switch
        {
            Method.EnkfRand or Method.EnkfDet => new Enkf(problem, Noise()),
            Method.IenkfRand or Method.IenkfDet => new Ienkf(problem, Noise()),
            Method.IenkfQ when decouples => new DecoupledIenkfQ(WithTruncatedNoise(problem)),
            Method.IenkfQ when options.Variant == Variant.Joint => new JointIenkfQ(problem),
            Method.IenkfQ => new GeneralIenkfQ(problem),
            _ when decouples && system.IsDiagonal => new DecoupledLocalIenkfQ(WithTruncatedNoise(problem)),
            _ => new GeneralLocalIenkfQ(problem),
        };
    }

    /// <summary>Fills <see cref="Analysis"/>, unless the cycle diverges.</summary>
    public abstract CycleOutcome Assimilate(Ensemble ensemble, Readings readings, ref RandomStream random);

    private static Problem WithTruncatedNoise(Problem problem) => problem.Options.NoiseMembers is { } members
        ? problem with { System = problem.System with { ModelError = problem.System.ModelError.Truncate(members - 1) } }
        : problem;
}
