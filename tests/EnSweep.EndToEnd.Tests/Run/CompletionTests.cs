using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Run;

public sealed class CompletionTests
{
    private static readonly (string Typed, string Offered)[] Cases =
    [
        ("ensweep cl", "cluster"),
        ("ensweep cluster sh", "shards show"),
        ("ensweep cluster keys --n", "--name"),
        ("ensweep run qu", "queue.yaml quick"),
        ("ensweep run quick --t", "--threads --tuning"),
        ("ensweep run quick --tuning ", "exhaustive race"),
        ("ensweep run quick --threads ", ""),
        ("ensweep run quick --out qu", "queue.yaml"),
        ("ensweep query run --format ma", "markdown"),
        ("ensweep init qu", "quick"),
    ];

    // Each prints the completions of the line in $LINE. Those of zsh need a terminal, so two stand-ins list them.
    [Theory]
    [InlineData("bash", """
        source ./script; read -ra COMP_WORDS <<<"$LINE"; [[ $LINE == *' ' ]] && COMP_WORDS+=('')
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _ensweep; printf '%s\n' "${COMPREPLY[@]}"
        """)]
    [InlineData("zsh", """
        autoload -U compinit; compinit -Du; source ./script
        compadd() { [[ $2 == $PREFIX* ]] && print -r -- $2 }; _files() { print -l -- $PREFIX*(N) }
        words=("${(@s: :)LINE}"); CURRENT=$#words; PREFIX=$words[-1]; $_comps[ensweep]
        """)]
    [InlineData("fish", "function ensweep; end; source ./script; complete -C \"$LINE\" | cut -f1")]
    public async Task The_shell_completes_commands_flags_choices_and_files(string shell, string completer)
    {
        var program = Machine.Require(shell);
        using var scratch = new Scratch();
        scratch.Write("queue.yaml", "");
        scratch.Write("script", (await InProcess.RunAsync("completion", shell)).Succeeded());

        foreach (var (typed, offered) in Cases)
        {
            var outcome = await EnSweepProcess.RunProgramAsync(
                [program, "-c", completer], scratch.Root, new Dictionary<string, string?> { ["LINE"] = typed });

            var words = outcome.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Order();
            Assert.Equal($"{typed}: {offered}", $"{typed}: {string.Join(' ', words)}{outcome.Errors}");
        }
    }
}
