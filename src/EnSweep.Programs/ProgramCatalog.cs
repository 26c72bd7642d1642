using EnSweep.Filters;

namespace EnSweep.Programs;

/// <summary>A model ready to compute on one thread.</summary>
/// <param name="Model">Advances ensembles.</param>
/// <param name="InitialState">Where the truth's spin-up starts.</param>
/// <param name="Observations">The model's own observation operator, if it has one.</param>
internal sealed record LoadedModel(IModel Model, double[] InitialState, IObservationOperator? Observations = null);

/// <summary>One compute thread's external models. Disposing ends their programs.</summary>
internal interface IProgramHost : IDisposable
{
    /// <summary>The running program, started anew if there is none or the last one failed.</summary>
    LoadedModel Load(string name);
}

/// <summary>The external models that a node has.</summary>
/// <param name="Programs">As their programs declared them.</param>
/// <param name="NewHost">Called once for each compute thread.</param>
internal sealed record ProgramCatalog(IReadOnlyList<ProgramIdentity> Programs, Func<IProgramHost> NewHost)
{
    public static ProgramCatalog Empty { get; } = new([], () => new NoModels());

    private sealed class NoModels : IProgramHost
    {
        public LoadedModel Load(string name) =>
            throw new InvalidOperationException($"This node has no model '{name}'.");

        public void Dispose()
        {
        }
    }
}
