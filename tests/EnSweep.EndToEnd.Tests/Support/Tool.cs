using System.Diagnostics;

namespace EnSweep.EndToEnd.Tests.Support;

/// <summary>Programs other than <c>ensweep</c> that a test needs.</summary>
internal static class Tool
{
    /// <summary>Runs a program to its end and returns its output. Throws if it fails.</summary>
    public static string Run(string program, params IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments);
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
