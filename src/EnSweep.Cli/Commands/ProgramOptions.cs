using System.CommandLine;
using EnSweep.Experiments.Models;
using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.Cli.Commands;

/// <summary>The flags that give a node its external models.</summary>
internal sealed class ProgramOptions
{
    private const string ModelsVariable = "ENSWEEP_MODEL";
    private const string TimeoutVariable = "ENSWEEP_MODEL_TIMEOUT";

    private static readonly Domain<double> Seconds =
        Domain.Real("seconds above 0, up to 1e9", x => x is > 0 and <= 1e9);

    private readonly Option<string[]> _models = new("--model")
    {
        HelpName = "NAME=COMMAND",
        Description = $"A program that computes the model NAME; may be repeated [env: {ModelsVariable}, one a line]",
    };

    private readonly Option<string> _timeout = new("--model-timeout")
    {
        HelpName = "SECONDS",
        Description = "A model that takes longer to answer has hung "
            + $"[default: {ProgramCommand.DefaultTimeout.TotalSeconds}; env: {TimeoutVariable}]",
    };

    public ProgramOptions(Command command)
    {
        command.Add(_models);
        command.Add(_timeout);
    }

    /// <summary>Starts each program once, to learn its size and version.</summary>
    public ProgramCatalog Load(ParseResult parsed, CancellationToken cancellation = default)
    {
        var timeout = ReadTimeout(parsed);
        var startTimeout = timeout > ProgramCommand.DefaultTimeout ? timeout : ProgramCommand.DefaultTimeout;
        var lines = (Environment.GetEnvironmentVariable(ModelsVariable) ?? "")
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        var commands = Parse(_models.Name, parsed.GetValue(_models) ?? [])
            .UnionBy(Parse(ModelsVariable, lines), command => command.Name)
            .Select(command => command with { Timeout = timeout, StartTimeout = startTimeout });
        return ExternalPrograms.Probe([.. commands], cancellation);
    }

    private static List<ProgramCommand> Parse(string source, string[] texts)
    {
        List<ProgramCommand> commands = [];
        foreach (var text in texts)
        {
            BadInputException Error(string causeAndCure) => new($"{source} {Wording.Quote(text)}: {causeAndCure}");

            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [var typed, { Length: > 0 } line])
                throw Error("a name and a command are needed. Write, for example, ks=\"python3 ks.py\".");
            var name = typed.ToLowerInvariant();
            if (!PlainName.IsValid(name))
                throw Error($"that cannot name a model. {PlainName.Rule}.");
            if (ModelKind.Find(name) is not null)
                throw Error($"'{name}' is a built-in model. Choose another name.");
            if (commands.Any(other => other.Name == name))
                throw Error($"'{name}' is given twice. Remove or rename one.");
            commands.Add(new ProgramCommand(name, line));
        }

        return commands;
    }

    private TimeSpan ReadTimeout(ParseResult parsed)
    {
        var (source, text) = parsed.GetValue(_timeout) is { } flag
            ? (_timeout.Name, flag)
            : (TimeoutVariable, Environment.GetEnvironmentVariable(TimeoutVariable));
        return string.IsNullOrEmpty(text) ? ProgramCommand.DefaultTimeout
            : Seconds.TryParse(text) is double seconds ? TimeSpan.FromSeconds(seconds)
            : throw new BadInputException($"{source} cannot be {Wording.Quote(text)}. Give {Seconds.Expected}.");
    }
}
