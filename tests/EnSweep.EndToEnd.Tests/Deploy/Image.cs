using System.Text.Json;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Deploy;

/// <summary>What deploy/Dockerfile builds, built without Docker from its own instructions.</summary>
/// <param name="App">The folder that the image has as <c>/app</c>.</param>
/// <param name="Entrypoint">As in the Dockerfile.</param>
/// <param name="Variables">Its ENV lines, as NAME=VALUE.</param>
/// <param name="WorkingDirectory">Of its last stage.</param>
internal sealed record Image(string App, string[] Entrypoint, string[] Variables, string WorkingDirectory)
{
    public const string AppPath = "/app";

    private static readonly string Dockerfile = Path.Combine(Machine.Repository, "deploy", "Dockerfile");

    /// <summary>Builds in a copy of the sources, as Docker does, so the checkout's own build is left alone.</summary>
    public static async Task<Image> BuildAsync(string folder)
    {
        var source = Path.Combine(folder, "source");
        var copies = Instructions("COPY").Select(line => line.Split(' ')).Where(words => words[0] != "--from=build");
        foreach (var words in copies)
        {
            foreach (var from in words[..^1])
                Copy($"{Machine.Repository}/{from}", Path.Combine(source, words[^1] == "./" ? from : words[^1]));
        }

        var app = Path.Combine(folder, "app");
        var publish = Instructions("RUN").Single(line => line.StartsWith("dotnet publish ", StringComparison.Ordinal));
        var arguments = publish.Split(' ').Skip(1).Select(word => word == AppPath ? app : word);
        (await EnSweepProcess.RunProgramAsync(
            [EnSweepProcess.CommandLine[0], .. arguments, "--disable-build-servers"], source)).Succeeded();
        return new Image(
            app,
            JsonSerializer.Deserialize<string[]>(Instructions("ENTRYPOINT").Single())!,
            [.. Instructions("ENV")],
            Instructions("WORKDIR").Last());
    }

    private static IEnumerable<string> Instructions(string keyword) => File.ReadAllText(Dockerfile)
        .Replace(" \\\n   ", "")
        .Split('\n')
        .Where(line => line.StartsWith($"{keyword} ", StringComparison.Ordinal))
        .Select(line => line[(keyword.Length + 1)..]);

    private static void Copy(string from, string to)
    {
        if (File.Exists(from))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(to)!);
            File.Copy(from, to);
            return;
        }

        var ignored = File.ReadAllLines($"{Dockerfile}.dockerignore");
        foreach (var name in Directory.GetFileSystemEntries(from).Select(Path.GetFileName))
        {
            if (!ignored.Contains($"**/{name}"))
                Copy(Path.Combine(from, name!), Path.Combine(to, name!));
        }
    }
}
