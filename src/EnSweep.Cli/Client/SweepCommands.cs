namespace EnSweep.Cli.Client;

internal static class SweepCommands
{
    public static Command Status()
    {
        var name = new Argument<string>("NAME") { Description = "Only this sweep", Arity = ArgumentArity.ZeroOrOne };
        var command = new Command("status", "Show how far the sweeps have come.") { name, StatusTables.Json };
        return ClientOptions.Bind(command, async (client, parsed) => parsed.GetValue(name) is { } one
            ? StatusTables.Show(parsed, await client.SweepAsync(one), sweep => StatusTables.Print([sweep]))
            : StatusTables.Show(parsed, await client.SweepsAsync(), list => StatusTables.Print(list.Sweeps)));
    }

    public static Command Cancel()
    {
        var name = new Argument<string>("NAME") { Description = "The sweep" };
        var command = new Command("cancel", "Stop a sweep and keep its results; submit resumes it.") { name };
        return ClientOptions.Bind(command, async (client, parsed) =>
        {
            StatusTables.Print([await client.CancelAsync(parsed.GetRequiredValue(name))]);
            return ExitCode.Done;
        });
    }
}
