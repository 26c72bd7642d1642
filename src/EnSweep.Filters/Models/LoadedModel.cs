namespace EnSweep.Filters;

/// <summary>A part of the state, whose variables are called NAME1, NAME2, …</summary>
internal sealed record StateField(string Name, int Size)
{
    /// <summary>Whether it is one variable, which is called just NAME.</summary>
    public bool IsScalar { get; init; }

    public IEnumerable<string> Names => IsScalar ? [Name] : Enumerable.Range(1, Size).Select(i => $"{Name}{i}");
}

/// <summary>A model, built in or a user's, that is ready to compute on one thread.</summary>
/// <param name="Model">Advances ensembles.</param>
/// <param name="InitialState">Where the truth's spin-up starts.</param>
/// <param name="Observations">The model's own observation operator, if it has one.</param>
public sealed record LoadedModel(IModel Model, double[] InitialState, IObservationOperator? Observations = null)
{
    /// <summary>Where its variables lie, and all its observations before any stride. Null means a ring.</summary>
    public Geometry? Geometry { get; init; }

    /// <summary>Each variable's typical size, if the model states them.</summary>
    public IReadOnlyList<double>? Scales { get; init; }

    /// <summary>The range of each variable, if the model states one.</summary>
    public Bounds? Bounds { get; init; }

    /// <summary>The parts of the state, in order. Unless the model declares some, it is the one field x.</summary>
    internal IReadOnlyList<StateField> Fields { get; init; } = [new("x", InitialState.Length)];

    /// <summary>
    /// The parts of the values of <see cref="Observations"/>, in order; null if it does not name them.
    /// </summary>
    internal IReadOnlyList<StateField>? ObservedFields { get; init; }

    internal IEnumerable<string>? ObservationNames => ObservedFields?.SelectMany(part => part.Names);

    /// <summary>What a network chooses from: the values of the model's own operator, or else the state.</summary>
    internal IReadOnlyList<StateField> ObservableFields =>
        Observations is null ? Fields : ObservedFields ?? [new("y", Observations.Size)];

    /// <summary>The names of the state's variables, in order.</summary>
    public IEnumerable<string> VariableNames => Fields.SelectMany(part => part.Names);
}
