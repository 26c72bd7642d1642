using EnSweep.Filters;

namespace EnSweep.Programs;

/// <summary>A model ready to compute on one thread.</summary>
/// <param name="Model">Advances ensembles.</param>
/// <param name="InitialState">Where the truth's spin-up starts.</param>
/// <param name="Observations">The model's own observation operator, if it has one.</param>
internal sealed record LoadedModel(IModel Model, double[] InitialState, IObservationOperator? Observations = null)
{
    /// <summary>Its observations are those of the whole operator, before any stride.</summary>
    public Geometry? Geometry { get; init; }

    public IReadOnlyList<double>? Scales { get; init; }
}

/// <summary>
/// One compute thread's programs. Each is started when it is loaded, and anew after a failure. Disposing ends them.
/// </summary>
internal interface IProgramHost : IDisposable
{
    IReadOnlyList<ProgramIdentity> Programs => [];

    /// <summary>The CPU time that this thread's copy of a program has used so far. It never falls.</summary>
    double CpuSecondsOf(ProgramName program) => 0;

    /// <summary>A model, with the given values in place of its parameters' defaults.</summary>
    LoadedModel Load(string name, IReadOnlyDictionary<string, double>? parameters = null);

    /// <summary>How to build a method, with the given values in place of its parameters' defaults.</summary>
    Func<Problem, Scheme> LoadMethod(string name, IReadOnlyDictionary<string, double>? parameters = null) =>
        throw new InvalidOperationException($"This node has no method '{name}'.");
}

/// <summary>The users' models and methods that a node has.</summary>
/// <param name="Programs">As they declared themselves.</param>
/// <param name="NewHost">Called once for each compute thread.</param>
internal sealed record ProgramCatalog(IReadOnlyList<ProgramIdentity> Programs, Func<IProgramHost> NewHost)
{
    public static ProgramCatalog Empty { get; } = ExternalPrograms.Probe([]);
}
