using System.Diagnostics;

namespace EnSweep.Programs.Processes;

/// <summary>Measures a process from outside, so that it may be written in any language.</summary>
internal static class ProcessTree
{
    /// <summary>Linux reports times in these units (USER_HZ) on all the processors that .NET supports.</summary>
    private const double TicksPerSecond = 100;

    /// <summary>The CPU time of all its threads, and on Linux that of its descendants. 0 if it has ended.</summary>
    public static double CpuSeconds(int id)
    {
        try
        {
            if (OperatingSystem.IsLinux())
                return (OwnTicks(id) / TicksPerSecond) + ChildrenOf(id).Sum(CpuSeconds);
            using var process = Process.GetProcessById(id);
            return process.TotalProcessorTime.TotalSeconds;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException
            or InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return 0;
        }
    }

    /// <summary>Adds utime, stime, cutime and cstime. The last two cover the children that have ended.</summary>
    private static long OwnTicks(int id) =>
        File.ReadAllText($"/proc/{id}/stat").Split(") ")[^1].Split(' ').Skip(11).Take(4).Sum(long.Parse);

    private static IEnumerable<int> ChildrenOf(int id) => Directory.GetDirectories($"/proc/{id}/task")
        .Select(thread => Path.Combine(thread, "children"))
        .Where(File.Exists)
        .SelectMany(file => File.ReadAllText(file).Split(' ', StringSplitOptions.RemoveEmptyEntries))
        .Select(int.Parse);
}
