namespace EnSweep.Cli.Help;

/// <summary>
/// Each script holds a table of all <see cref="Completions"/>, so that Tab starts no program. It finds the command by
/// walking along the words typed, and then looks up the word before the cursor.
/// </summary>
internal static class CompletionCommand
{
    private static readonly Dictionary<string, Func<List<Completions>, string, string>> Scripts = new()
    {
        ["bash"] = Bash,
        ["zsh"] = Zsh,
        ["fish"] = Fish,
    };

    public static Command Create()
    {
        var shell = new Argument<string>("SHELL") { Description = "The shell" };
        shell.CompletionSources.Add([.. Scripts.Keys]);
        var command = new Command("completion", "Print a script that completes commands and flags.") { shell };
        command.SetAction(parsed =>
        {
            var typed = parsed.GetRequiredValue(shell);
            var script = Scripts.GetValueOrDefault(typed) ?? throw new BadInputException(
                $"There is no completion for {Wording.Quote(typed)}. {Wording.Suggest(typed, Scripts.Keys)}");
            var commands = CommandTree.All(parsed.RootCommandResult.Command).ToList();
            var paths = string.Join(' ', commands.Select(each => $"'{CommandTree.PathOf(each)}'"));
            Console.Out.Write(script([.. commands.SelectMany(Completions.Of)], paths).ReplaceLineEndings("\n"));
        });
        return command;
    }

    private static string Bash(List<Completions> table, string commands) => $$"""
        {{LookUp(table, commands)}}

        _ensweep() {
            local current=${COMP_WORDS[COMP_CWORD]} choices= files= word
            _ensweep_look_up "${COMP_WORDS[@]:1:COMP_CWORD-1}"
            COMPREPLY=()
            for word in $choices; do
                [[ $word == "$current"* && ($word != -* || $current == -*) ]] && COMPREPLY+=("$word")
            done
            [[ $files ]] && while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
            return 0
        }
        complete -o filenames -F _ensweep ensweep

        """;

    private static string Zsh(List<Completions> table, string commands) => $$"""
        #compdef ensweep
        {{LookUp(table, commands)}}

        _ensweep() {
            local choices= files= word
            _ensweep_look_up "${(@)words[2,CURRENT-1]}"
            for word in ${=choices}; do
                [[ $word != -* || $PREFIX == -* ]] && compadd -- $word
            done
            [[ -n $files ]] && _files
            return 0
        }
        if [[ $funcstack[1] == _ensweep ]]; then _ensweep "$@"; else compdef _ensweep ensweep; fi

        """;

    /// <summary>This bash and zsh function sets <c>choices</c> and <c>files</c> from the words typed.</summary>
    private static string LookUp(List<Completions> table, string commands) => $$"""
        _ensweep_look_up() {
            local command=ensweep previous= word known context
            for word in "$@"; do
                for known in {{commands}}; do
                    [[ "$command $word" == "$known" ]] && command=$known
                done
                previous=$word
            done
            for context in "$command $previous" "$command"; do
                case $context in
        {{Rows(table, (context, words, files) => $"{context}) choices='{words}' files={files}; return ;;")}}
                esac
            done
        }
        """;

    private static string Fish(List<Completions> table, string commands) => $$"""
        function __ensweep_complete
            set -l typed (commandline -opc)
            set -l current (commandline -ct)
            set -l command ensweep
            set -l choices
            set -l files
            for word in $typed[2..]
                contains -- "$command $word" {{commands}}; and set command "$command $word"
            end
            for context in "$command $typed[-1]" $command
                switch $context
        {{Rows(table, (context, words, files) => $"case {context}; set choices {words}; set files {files}; break")}}
                end
            end
            for word in $choices
                if not string match -q -- '-*' $word; or string match -q -- '-*' "$current"
                    printf '%s\n' $word
                end
            end
            set -q files[1]; and __fish_complete_path "$current"
        end
        complete -c ensweep -f -a '(__ensweep_complete)'

        """;

    private static string Rows(List<Completions> table, Func<string, string, string, string> row) => string.Join(
        '\n',
        table.Select(each =>
            new string(' ', 12) + row($"'{each.Context}'", string.Join(' ', each.Words), each.TakesFiles ? "1" : "")));
}
