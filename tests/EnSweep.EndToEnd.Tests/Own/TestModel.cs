using System.Diagnostics;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Own;

/// <summary>Starts and watches tests/EnSweep.TestModel, whose Program.cs lists the settings.</summary>
internal static class TestModel
{
    /// <summary>A shell command, for <c>--model NAME=COMMAND</c>.</summary>
    public static string Command(params string[] settings)
    {
        var program = Path.Combine(AppContext.BaseDirectory, "EnSweep.TestModel.dll");
        string[] words = [EnSweepProcess.CommandLine[0], program, .. settings];
        var line = string.Join(' ', words.Select(word => $"\"{word}\""));
        return settings.Contains("fault=kill-node") ? $"TEST_MODEL_NODE=$PPID {line}" : line;
    }

    /// <summary>The ids of all that were started with <c>pids=FOLDER</c>, and of their children.</summary>
    public static int[] Started(string folder) => Directory.Exists(folder)
        ? [.. Directory.GetFiles(folder).Select(file => int.Parse(Path.GetFileName(file), provider: null))]
        : [];

    public static Task AllHaveEnded(string folder)
    {
        Assert.NotEmpty(Started(folder));
        return Wait.Until(() => !Started(folder).Any(IsRunning), "the model's processes have ended");
    }

    private static bool IsRunning(int id)
    {
        try
        {
            // In a container nobody may collect an orphan, which then stays as a zombie.
            if (OperatingSystem.IsLinux())
                return !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ", StringComparison.Ordinal);
            using var process = Process.GetProcessById(id);
            return !process.HasExited;
        }
        catch (Exception e) when (e is IOException or ArgumentException)
        {
            return false;
        }
    }
}
