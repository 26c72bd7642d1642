using EnSweep.Input;

namespace EnSweep.Programs;

/// <summary>Turns a node's <c>--model</c> commands into its catalog.</summary>
internal static class ExternalPrograms
{
    /// <summary>Starts each program once to hear what it declares, and ends it again.</summary>
    /// <exception cref="BadInputException">A program does not start.</exception>
    public static ProgramCatalog Probe(IReadOnlyList<ProgramCommand> commands, CancellationToken cancellation = default)
    {
        var models = commands.Select(command => new Probed(command, Greet(command, cancellation))).ToList();
        return new ProgramCatalog([.. models.Select(model => model.Identity)], () => new Host(models));
    }

    private static Greeting Greet(ProgramCommand command, CancellationToken cancellation)
    {
        using var program = new RunningProgram(command);
        using var stopping = cancellation.Register(program.Dispose);
        try
        {
            return program.ReadGreeting();
        }
        catch (ProgramFailedException e)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new BadInputException(
                $"--model {command.Name}: {Wording.Quote(command.CommandLine)} did not start. {e.Message}");
        }
    }

    private sealed record Probed(ProgramCommand Command, Greeting Greeting)
    {
        public ProgramIdentity Identity => new(Command.Name, Greeting.Version, Greeting.InitialState.Length);
    }

    private sealed class Host(List<Probed> probed) : IProgramHost
    {
        private readonly Dictionary<string, ExternalModel> _models =
            probed.ToDictionary(model => model.Command.Name, model => new ExternalModel(model.Command, model.Greeting));

        public LoadedModel Load(string name) => _models.TryGetValue(name, out var model)
            ? model.Load()
            : throw new InvalidOperationException($"This node has no model '{name}'.");

        public void Dispose()
        {
            foreach (var model in _models.Values)
                model.Dispose();
        }
    }
}
