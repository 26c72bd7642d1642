namespace EnSweep.Filters;

/// <summary>One cycle of a window.</summary>
internal sealed class WindowCycle(Problem problem)
{
    public Readings Readings { get; } = new(problem.Workspace, problem.Observations);

    public Pace Pace { get; } = new();
}

/// <summary>Gauss-Newton over w = [u; v₁; v₂; …]: the state at a window's start and each cycle's model error.</summary>
internal interface IWindowMinimisation
{
    /// <summary>For the window's end, from its start.</summary>
    Forecast Forecast { get; }

    /// <summary>Writes the analysis at the window's end, unless it diverges.</summary>
    CycleOutcome Minimise(Moments start, Moments into);

    void Smooth(Moments start, Moments into);

    void SmoothMean(Moments start, Vector into);
}
