using EnSweep.Filters;

namespace EnSweep.Programs;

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
