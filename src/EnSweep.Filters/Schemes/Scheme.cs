using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// One method's cycle, from the ensemble at t₁ to the analysis at t₂ before inflation. A method that carries more than
/// the ensemble from cycle to cycle changes that state in <see cref="Commit"/> alone, and saves and restores it itself.
/// </summary>
/// <param name="problem">The system and the settings.</param>
/// <param name="propagatedMembers">In the forecast that it keeps.</param>
/// <param name="analysisMembers">One more than the analysis has columns, where that is not m.</param>
internal abstract class Scheme(Problem problem, int propagatedMembers, int? analysisMembers = null)
{
    public Moments Analysis { get; } = new(problem.Workspace, problem.Variables, analysisMembers ?? problem.Members);

    public virtual Forecast Forecast { get; } = new(problem, propagatedMembers);

    /// <summary>The most cycles by which its smoother looks back; 0 if it has none.</summary>
    public virtual int LongestLag => 0;

    /// <summary>The cycles between the last smoothed state and the last analysis.</summary>
    public virtual int Lag => LongestLag;

    /// <summary>Whether the last analysis still needs the usual inflation and rotation.</summary>
    public virtual bool NeedsFinish => true;

    /// <summary>Whether the last cycle only noted its observations, for an analysis that is still to come.</summary>
    public virtual bool IsDeferred => false;

    /// <summary>Of the members that it hands out; empty if they are equal.</summary>
    public virtual ReadOnlySpan<double> Weights => [];

    /// <summary>A particle filter's effective sample size in the last analysis, before resampling.</summary>
    public virtual double? EffectiveSize => null;

    /// <summary>Propagates the ensemble, which stays as it is, and fills <see cref="Forecast"/>.</summary>
    public abstract void RunForecast(Ensemble ensemble);

    /// <summary>Goes on from that forecast and fills <see cref="Analysis"/>, unless the cycle diverges.</summary>
    public abstract CycleOutcome RunAnalysis(Readings readings, ref RandomStream random);

    /// <summary>The cycle has completed: writes the new members, and moves the method's own state on.</summary>
    /// <param name="ensemble">The members at t₁, to be replaced.</param>
    /// <param name="inflation">Still to be applied to the analysis.</param>
    /// <param name="rotation">Already applied to it, if any.</param>
    public virtual void Commit(Ensemble ensemble, double inflation, Matrix? rotation) =>
        Analysis.Write(ensemble, inflation);

    /// <summary>The smoothed state, eq. (x1), and its anomalies, eq. (A1s), after a cycle.</summary>
    public virtual void Smooth(Moments into) => throw new NotSupportedException();

    /// <summary>The smoothed state alone.</summary>
    public virtual void SmoothMean(Vector into) => throw new NotSupportedException();

    /// <summary>Passes its own state through the archive, which either saves or restores it.</summary>
    public virtual void Carry(Archive archive)
    {
    }
}
