namespace EnSweep.Filters;

/// <summary>What holds for every <see cref="ObservationBatch"/> of a system.</summary>
public sealed record ObservationBatchOptions
{
    /// <summary>
    /// Turns each value that an observation picks or interpolates into what the instrument reads, in place and entry by
    /// entry. It is given a row for each observation, and any number of members. Null leaves the values as they are.
    /// </summary>
    public Action<Ensemble>? Function { get; init; }

    /// <summary>
    /// Whether no batch has a position, or a site twice. Saying so lets the IEnKF-Q and the IEnKS-Q take their faster,
    /// decoupled forms. A batch that breaks the promise is refused.
    /// </summary>
    public bool HasDistinctSites { get; init; }
}
