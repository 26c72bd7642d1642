namespace EnSweep.Filters;

/// <summary>The filters of Sakov, Haussaire and Bocquet (2018).</summary>
public enum Method
{
    /// <summary>The ensemble transform Kalman filter, with model error drawn at random.</summary>
    EnkfRand,

    /// <summary>The ensemble transform Kalman filter, with model error projected on the ensemble.</summary>
    EnkfDet,

    /// <summary>The iterative filter for a perfect model, with model error drawn at random afterwards.</summary>
    IenkfRand,

    /// <summary>
    /// The iterative filter for a perfect model, with model error projected on the ensemble afterwards.
    /// </summary>
    IenkfDet,

    /// <summary>The iterative filter that minimises over the model error too: Algorithm 1.</summary>
    IenkfQ,

    /// <summary>IEnKF-Q with an analysis for each site of a ring: Algorithm 2.</summary>
    LocalIenkfQ,
}
