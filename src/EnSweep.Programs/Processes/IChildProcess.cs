namespace EnSweep.Programs.Processes;

/// <summary>
/// A shell command behind pipes. Ctrl-C in the terminal does not reach it, and neither it nor its children outlive this
/// process, however this process ends. Disposing kills them. Any thread may call any member.
/// </summary>
internal interface IChildProcess : IDisposable
{
    Stream Input { get; }

    Stream Output { get; }

    Stream Errors { get; }

    /// <summary>Is null while it runs. Death by a signal is 128 plus the signal's number, as in a shell.</summary>
    int? ExitCode { get; }

    /// <summary>The CPU time of the command and its descendants so far; 0 once it has ended.</summary>
    double CpuSeconds { get; }

    /// <param name="command">A line for the system's shell.</param>
    /// <param name="environment">Variables to set on top of this process's own.</param>
    static IChildProcess Start(string command, IReadOnlyDictionary<string, string> environment) =>
        OperatingSystem.IsWindows() ? new WindowsChild(command, environment) : new UnixChild(command, environment);

    /// <summary>Ends the command and its children, which closes their ends of the pipes.</summary>
    void Kill();
}
