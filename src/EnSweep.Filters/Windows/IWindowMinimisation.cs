namespace EnSweep.Filters;

/// <summary>The observations and the length of one cycle of a window.</summary>
internal sealed class WindowCycle(Problem problem)
{
    /// <summary>The problem as it was in that cycle, with its time, its H and its R.</summary>
    public Problem Problem { get; } =
        problem with { Interval = new(), Observing = ObservingSystem.For(problem.Workspace, problem.System) };

    public ObservationVector Observations => field ??= new(Problem);

    public Interval Interval => Problem.Interval;
}

/// <summary>
/// Minimises the cost function of IEnKS-Q (Fillion et al. 2020) by Gauss-Newton: J = ½‖u‖² + ½Σ‖vᵢ‖² + ½Σ‖yᵢ − H(xᵢ)‖²
/// in the metric of R⁻¹, where x₀ = x + Au and xᵢ = M(xᵢ₋₁) + Q^½vᵢ.
/// </summary>
internal interface IWindowMinimisation
{
    /// <summary>The forecast from the window's start to its end.</summary>
    Forecast Forecast { get; }

    /// <summary>Writes the analysis at the window's end, unless it diverges.</summary>
    CycleOutcome Minimise(Moments start, Moments into);

    void Smooth(Moments start, Moments into);

    void SmoothMean(Moments start, Vector into);
}
