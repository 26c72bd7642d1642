namespace EnSweep.Cli;

/// <summary>Runs a command line, and turns an exception into one message and an exit code.</summary>
internal static class Shell
{
    public static async Task<int> RunAsync(string[] args, TextWriter output, CancellationToken stop)
    {
        var root = CommandTree.Create();

        // An SQL text or a model's command may start with @, which would otherwise name a file of arguments.
        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors is [var error, ..])
        {
            var command = parsed.CommandResult.Command == root ? "" : $" {args[0]}";
            return Fail($"{Misspelling(parsed) ?? error.Message} See 'ensweep{command} --help'.", ExitCode.BadInput);
        }

        try
        {
            var settings = new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
                Output = output,
            };
            return await parsed.InvokeAsync(settings, stop);
        }
        catch (BadInputException e)
        {
            return Fail(e.Message, ExitCode.BadInput);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return ExitCode.Interrupted;
        }
        catch (Exception e)
        {
            var wantsTrace = Environment.GetEnvironmentVariable("ENSWEEP_DEBUG") is { Length: > 0 };
            return Fail($"ensweep: {(wantsTrace ? e.ToString() : e.Message)}", ExitCode.Failure);
        }
    }

    /// <summary>Returns the message for an unknown command or a misspelt flag, or null for other errors.</summary>
    private static string? Misspelling(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (parsed.UnmatchedTokens is not [var typed, ..])
            return null;
        if (typed.StartsWith('-'))
        {
            return Wording.Nearest(typed, command.Options.Select(option => option.Name)) is { } flag
                ? $"There is no flag {Wording.Quote(typed)}. Did you mean '{flag}'?"
                : null;
        }

        List<string> names = [.. command.Subcommands.Select(each => each.Name)];
        return names is [] ? null : $"There is no command {Wording.Quote(typed)}. {Wording.Suggest(typed, names)}";
    }

    private static int Fail(string message, int exitCode)
    {
        Messages.Error(message);
        return exitCode;
    }
}
