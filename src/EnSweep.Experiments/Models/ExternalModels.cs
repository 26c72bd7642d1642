using EnSweep.Experiments.Input;

namespace EnSweep.Experiments.Models;

/// <summary>Turns a node's <c>--model</c> commands into its catalog.</summary>
internal static class ExternalModels
{
    /// <summary>Starts each program once to hear what it declares, and ends it again.</summary>
    /// <exception cref="BadInputException">A program does not start.</exception>
    public static ModelCatalog Probe(IReadOnlyList<ModelCommand> commands, CancellationToken cancellation = default)
    {
        var models = commands.Select(command => (Command: command, Greeting: Greet(command, cancellation))).ToList();
        return new ModelCatalog(
            [.. models.Select(model => IdentityOf(model.Command, model.Greeting))],
            () => new Host(models.ToDictionary(model => model.Command.Name, model => new ExternalModel(model.Command, model.Greeting))));
    }

    private static ModelIdentity IdentityOf(ModelCommand command, Greeting greeting) =>
        new(command.Name, greeting.Version, greeting.InitialState.Length);

    private static Greeting Greet(ModelCommand command, CancellationToken cancellation)
    {
        using var program = new ModelProgram(command);
        using var stopping = cancellation.Register(program.Dispose);
        try
        {
            return program.ReadGreeting();
        }
        catch (ModelFailedException e)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new BadInputException($"--model {command.Name}: {Wording.Quote(command.CommandLine)} did not start. {e.Message}");
        }
    }

    private sealed class Host(Dictionary<string, ExternalModel> models) : IModelHost
    {
        public LoadedModel Load(string name) => models.TryGetValue(name, out var model)
            ? model.Load()
            : throw new InvalidOperationException($"This node has no model '{name}'.");

        public void Dispose()
        {
            foreach (var model in models.Values)
                model.Dispose();
        }
    }
}
