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
}
