using System.Diagnostics;
using System.Globalization;

namespace EnSweep.TestModel;

/// <summary>The ways to misbehave. All but sleep first say "test model: NAME" on stderr.</summary>
internal sealed class Faults(string name, string? pidFolder)
{
    /// <summary>Returns the states as they came, which leaves only the cost of the exchange.</summary>
    public bool IsIdle => name == "idle";

    public bool LiesAboutSize => name == "overrun";

    public double[] Strike(double[] answer)
    {
        if (name is "none" or "idle")
            return answer;
        if (name != "sleep")
            Console.Error.WriteLine($"test model: {name}");
        switch (name)
        {
            case "short":
                return answer[..^1];
            case "overrun":
                return [.. answer, 1];
            case "nan":
                return [double.NaN, .. answer[1..]];
            case "print":
                Console.WriteLine("step done");
                return answer;
            case "chatter":
                Console.Error.WriteLine(new string('.', 200_000));
                return answer;
            case "crash":
                StartChild();
                Environment.Exit(3);
                break;
            case "kill-node":
                KillNode();
                break;
            case "hang":
                StartChild();
                break;
            case "sleep":
                break;
            default:
                throw new ArgumentException($"There is no fault '{name}'.");
        }

        Thread.Sleep(TimeSpan.FromMinutes(10));
        Environment.Exit(4);
        return answer;
    }

    /// <summary>Kills the ensweep process that started this one. The test's command line passes its id.</summary>
    private static void KillNode()
    {
        var id = int.Parse(Environment.GetEnvironmentVariable("TEST_MODEL_NODE")!, CultureInfo.InvariantCulture);
        var words = File.ReadAllText($"/proc/{id}/cmdline").Split('\0');
        if (!words.Contains("worker") || !words.Any(word => Path.GetFileName(word) == "ensweep.dll"))
            throw new InvalidOperationException($"Process {id} is no ensweep worker.");
        Process.GetProcessById(id).Kill();
    }

    /// <summary>A child that holds the pipes open, as a worker of Python's multiprocessing does.</summary>
    private void StartChild()
    {
        if (pidFolder is null)
            return;
        string[] arguments = [typeof(Faults).Assembly.Location, "fault=sleep", "after=-1"];
        using var child = Process.Start(Environment.ProcessPath!, arguments);
        File.WriteAllText(Path.Combine(pidFolder, $"{child.Id}"), "");
    }
}
