namespace EnSweep.Filters;

/// <summary>A model that can take the values of some of its parameters from each member.</summary>
internal interface IEstimableModel : IModel
{
    /// <summary>Its own observation operator, which may read those values too. Null if it has none.</summary>
    IObservationOperator? Observations => null;

    /// <summary>
    /// Returns the same model for members that carry these parameters in as many rows after the state. Its size counts
    /// those rows, and it leaves them as they are.
    /// </summary>
    /// <param name="names">As the model declares them.</param>
    IEstimableModel Carrying(IReadOnlyList<string> names);
}
