using System.CommandLine.Completions;
using System.CommandLine.Help;

namespace EnSweep.Cli.Help;

/// <summary>What may follow a command, or a command and a flag.</summary>
/// <param name="Context">The words before, such as <c>ensweep run</c> or <c>ensweep run --tuning</c>.</param>
/// <param name="Words">Subcommands, choices and flags.</param>
/// <param name="TakesFiles">Whether a path may follow.</param>
internal sealed record Completions(string Context, IReadOnlyList<string> Words, bool TakesFiles)
{
    public static IEnumerable<Completions> Of(Command command)
    {
        var path = CommandTree.PathOf(command);
        var options = command.Options.Where(option => option is not HelpOption).ToList();
        string[] words =
        [
            .. command.Subcommands.Select(each => each.Name),
            .. command.Arguments.SelectMany(ChoicesOf),
            .. options.Select(option => option.Name),
            "--help",
        ];
        return options
            .Where(option => option.Arity.MinimumNumberOfValues > 0)
            .Select(option => new Completions($"{path} {option.Name}", [.. ChoicesOf(option)], IsPath(option.HelpName)))
            .Prepend(new(path, words, command.Arguments.Any(argument => IsPath(argument.Name))));
    }

    private static IEnumerable<string> ChoicesOf(Symbol symbol) =>
        symbol is Option { HelpName: { } choices } && choices.Contains('|')
            ? choices.Split('|')
            : symbol.GetCompletions(CompletionContext.Empty).Select(item => item.Label);

    private static bool IsPath(string? name) => name is "DIR" or "SWEEP" or "FILTER" || Path.HasExtension(name);
}
