namespace EnSweep.Filters;

/// <summary>The system that a filter estimates: x₂ = M(x₁) + N(0, Q), observed as y₂ = H(x₂) + N(0, R).</summary>
/// <param name="Model">M.</param>
/// <param name="Steps">The model's time steps in a cycle.</param>
/// <param name="ModelError">Q, added once a cycle. It may be singular, or zero.</param>
/// <param name="Observations">H.</param>
/// <param name="ObservationError">R, which must be positive definite.</param>
public sealed record StateSpace(
    IModel Model, int Steps, Covariance ModelError, IObservationOperator Observations, Covariance ObservationError)
{
    /// <summary>Where the variables and observations lie. Null puts the variables on a ring, one unit apart.</summary>
    public Geometry? Geometry { get; init; }

    /// <summary>
    /// Each variable's typical size. With m ≤ n a filter keeps the directions that are largest in these units, or
    /// without them in the model's own.
    /// </summary>
    public IReadOnlyList<double>? Scales { get; init; }

    /// <summary>
    /// The deviation of each <see cref="UnknownParameter"/>'s random step in a cycle. These parameters are the last
    /// rows of a member, and take no inflation.
    /// </summary>
    internal IReadOnlyList<double> Walks { get; init; } = [];

    /// <summary>The rows of a member that come before any estimated parameters.</summary>
    internal int StateVariables => Model.Size - Walks.Count;

    /// <summary>
    /// The range of each variable. A filter clips its members after model error and after the analysis, and every
    /// state that it hands to the model or to a nonlinear H. A method without members clips its mean.
    /// </summary>
    public Bounds? Bounds { get; init; }

    /// <summary>The observation errors' distribution, which only particle filters use. Null is Gaussian.</summary>
    internal ErrorDistribution? ErrorDistribution { get; init; }

    /// <summary>
    /// Set this if the observations change from cycle to cycle. A filter then takes an <see cref="ObservationBatch"/>
    /// for each cycle, and H and R describe the sites that a batch may choose among.
    /// </summary>
    public ObservationBatchOptions? Batches { get; init; }

    /// <summary>After a <see cref="Rescaling"/>, each variable's unit. Batches come in the user's.</summary>
    internal Vector? StateUnits { get; init; }

    /// <summary>Whether every cycle's H is a matrix.</summary>
    internal bool IsLinear => Observations.IsLinear && Batches?.Function is null;

    /// <summary>Whether every cycle's H picks variables, and none of them twice.</summary>
    internal bool IsSelection => Observations is StridedObservations { IsLinear: true }
        && Batches is null or { Function: null, HasDistinctSites: true };

    /// <summary>Whether H selects variables and Q and R are diagonal, so that all errors are independent.</summary>
    internal bool IsDiagonal => IsSelection && ModelError.IsDiagonal && ObservationError.IsDiagonal;

    /// <summary>The variance of an observation's error: its own, or else R's at its site.</summary>
    internal double VarianceOf(ObservationBatch batch, int observation) =>
        batch.VarianceOf(observation) ?? ObservationError.Variances[batch.SiteOf(observation)];

    internal void Validate()
    {
        ArgumentNullException.ThrowIfNull(Model);
        ArgumentNullException.ThrowIfNull(ModelError);
        ArgumentNullException.ThrowIfNull(Observations);
        ArgumentNullException.ThrowIfNull(ObservationError);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(Steps);
        RequireSize("The model error covariance", ModelError.Size, "the model", Model.Size);
        RequireSize("The observation error covariance", ObservationError.Size, "H", Observations.Size);
        if (Observations is StridedObservations strided)
            RequireSize("The state that H observes", strided.StateSize, "the model", Model.Size);
        RequireSize("The list of scales", Scales?.Count ?? Model.Size, "the model", Model.Size);
        Require.That(Scales?.All(scale => scale > 0 && double.IsFinite(scale)) ?? true,
            "Each scale must be positive and finite.");
        RequireSize("The list of bounds", Bounds?.Size ?? StateVariables, "the model", StateVariables);
        if (Geometry is not null)
            RequireSize("The list of coordinates", Geometry.Variables.GetLength(0), "the model", Model.Size);
        if (Geometry?.Observations is { } places)
            RequireSize("The list of the observations' coordinates", places.GetLength(0), "H", Observations.Size);
        Require.That(ObservationError.IsPositiveDefinite,
            "The observation error covariance is singular. It must be positive definite: add to its diagonal.");
    }

    private static void RequireSize(string part, int size, string other, int expected)
    {
        if (size != expected)
            throw new ArgumentException($"{part} has size {size}, but {other} has size {expected}.");
    }
}
