using System.Net;
using EnSweep.Cli.Commands;
using EnSweep.Server;
using EnSweep.Server.Security;

namespace EnSweep.Cli.Nodes;

internal static class KeysCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "Where to. Keys that are there already are kept" };
        var names = new Option<string[]>("--name")
        {
            HelpName = "HOST",
            Description = "A name or address of the coordinator, for browsers and curl; repeatable. "
                + "This machine's name and localhost are always included",
        };
        var command = new Command("keys", "Make a cluster's certificates and token.") { folder, names };
        command.SetAction(parsed => parsed.InvocationConfiguration.Output.WriteLine(
            Make(parsed.GetRequiredValue(folder), [.. parsed.GetValue(names)!.Select(ParseHost)])));
        return command;
    }

    public static Setting<KeyFolder> AddFlagTo(Command command) => new(
        command,
        "--keys",
        "DIR",
        new Domain<KeyFolder>("a folder", text => text.Length > 0 ? new KeyFolder(text) : null),
        "The folder made by 'ensweep cluster keys'");

    private static string ParseHost(string name) => Hosts.Name.TryParse(name) as string
        ?? throw new BadInputException($"--name cannot be {Wording.Quote(name)}. Give a host name or an IP address.");

    /// <returns>The message for the user.</returns>
    private static string Make(string folder, string[] names)
    {
        if (File.Exists(folder))
            throw new BadInputException($"{folder}: this is a file. Name a folder for the keys.");
        if (KeyFolder.Files.Any(file => File.Exists(Path.Combine(folder, file))))
            return Keep(folder, names);

        KeyMaker.Write(folder, names.Union(["localhost", Hosts.Loopback, "::1", Dns.GetHostName()]));
        return $"Made {string.Join(", ", KeyFolder.Files)} in {folder}. Keep them secret.\n"
            + $"Give every node a copy, and --keys. "
            + $"Clients need only {KeyFolder.AuthorityFile} and {KeyFolder.TokenFile}.";
    }

    /// <summary>Checks existing keys and keeps them, since new ones would lock out every node that has these.</summary>
    private static string Keep(string folder, string[] names)
    {
        var keys = new KeyFolder(folder);
        using var certificate = keys.ReadCertificate();
        keys.ReadToken();
        if (names.FirstOrDefault(name => !certificate.MatchesHostname(name)) is { } missing)
            throw new BadInputException($"{folder}: its keys were not made for {missing}. Use another folder.");
        return $"{folder} holds keys already, and keeps them.";
    }
}
