namespace EnSweep.Filters;

/// <summary>A deterministic forecast model, M.</summary>
public interface IModel
{
    /// <summary>The number of variables in a state.</summary>
    int Size { get; }

    /// <summary>Advances every member by a number of time steps, in place.</summary>
    /// <param name="ensemble">Any number of members, one included. Do not keep it, or its rows, after the call.</param>
    /// <param name="steps">The number of time steps.</param>
    void Advance(Ensemble ensemble, int steps);

    /// <summary>
    /// The same from a known time, for a model that depends on it. This is the one that filters call.
    /// </summary>
    /// <param name="ensemble">The members.</param>
    /// <param name="steps">The number of time steps.</param>
    /// <param name="firstStep">
    /// The members' time, in steps since the start of the first cycle. It is negative in a spin-up, and goes back
    /// whenever an iterative method or a smoother runs a stretch again.
    /// </param>
    void Advance(Ensemble ensemble, int steps, long firstStep) => Advance(ensemble, steps);
}
