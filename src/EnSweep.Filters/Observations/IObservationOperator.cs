namespace EnSweep.Filters;

/// <summary>The observation operator H: what the instruments would read in a state, without their errors.</summary>
public interface IObservationOperator
{
    /// <summary>The number of observations.</summary>
    int Size { get; }

    /// <summary>
    /// Whether H(x) is a matrix times x, with no constant term and the same matrix at all times. Saying so lets IEnKF-Q
    /// take its faster, decoupled form.
    /// </summary>
    bool IsLinear => false;

    /// <summary>Observes every member.</summary>
    /// <param name="states">Any number of members, one included. It must be left as it is.</param>
    /// <param name="observed">Receives the result: <see cref="Size"/> rows, and as many members.</param>
    void Observe(Ensemble states, Ensemble observed);

    /// <summary>The same at a known time, for an operator that depends on it. Filters call this one.</summary>
    /// <param name="states">The members.</param>
    /// <param name="observed">Receives the result.</param>
    /// <param name="time">The observations' time, in the model's steps since the start of the first cycle.</param>
    void Observe(Ensemble states, Ensemble observed, long time) => Observe(states, observed);
}

/// <summary>Observations that each have a place on the ring of state variables, which the local filter needs.</summary>
public interface ILocatedObservations : IObservationOperator
{
    /// <summary>The index of the state variable at which an observation is made.</summary>
    int SiteOf(int observation);
}
