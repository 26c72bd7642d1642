using System.Diagnostics;

namespace EnSweep.EndToEnd.Tests.Support;

/// <summary>Programs other than <c>ensweep</c> that a test needs.</summary>
internal static class Tool
{
    /// <summary>The path of the first of these programs that is installed. Skips the test if none is.</summary>
    public static string Require(params string[] names)
    {
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var path = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"Needs {names[0]} on the PATH.");
        return path;
    }

    /// <summary>Runs a program to its end and returns its output. Throws if it fails.</summary>
    public static string Run(string program, params IEnumerable<string> arguments) =>
        Run(new ProcessStartInfo(program, arguments));

    /// <inheritdoc cref="Run(string, IEnumerable{string})"/>
    public static string Run(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException(
                $"{start.FileName} {string.Join(' ', start.ArgumentList)} exited with {process.ExitCode}:\n"
                + output + errors.Result);
    }
}
