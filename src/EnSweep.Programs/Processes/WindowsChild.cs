using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace EnSweep.Programs.Processes;

/// <summary>The command runs on a hidden console, in a job that Windows kills when its handle closes.</summary>
internal sealed partial class WindowsChild : IChildProcess
{
    // JOBOBJECT_EXTENDED_LIMIT_INFORMATION as 32-bit words, of which only LimitFlags is set.
    private const int ExtendedLimits = 9;
    private const int LimitFlagsWord = 4;
    private const int KillOnJobClose = 0x2000;

    private readonly SafeFileHandle _job = CreateJobObjectW(0, 0);
    private readonly Process _process;

    public WindowsChild(string command, IReadOnlyDictionary<string, string> environment)
    {
        var limits = new int[Environment.Is64BitProcess ? 36 : 28];
        limits[LimitFlagsWord] = KillOnJobClose;
        if (_job.IsInvalid || !SetInformationJobObject(_job, ExtendedLimits, limits, limits.Length * sizeof(int)))
            throw new Win32Exception();

        var start = new ProcessStartInfo("cmd.exe", $"/d /s /c \"{command}\"")
        {
            CreateNoWindow = true,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        _process = Process.Start(start)!;
        if (!AssignProcessToJobObject(_job, _process.SafeHandle))
            _process.Kill(entireProcessTree: true);
        Input = _process.StandardInput.BaseStream;
        Output = _process.StandardOutput.BaseStream;
        Errors = _process.StandardError.BaseStream;
    }

    public Stream Input { get; }

    public Stream Output { get; }

    public Stream Errors { get; }

    public int? ExitCode => _process.HasExited ? _process.ExitCode : null;

    /// <summary>On Windows a run is charged its elapsed time, which includes the wait for its programs.</summary>
    public double CpuSeconds => 0;

    public void Kill()
    {
        _job.Dispose();
        _process.WaitForExit();
    }

    // The Process stays open, since another thread may still ask for the exit code.
    public void Dispose()
    {
        Kill();
        Output.Dispose();
        Errors.Dispose();
    }

    [LibraryImport("kernel32", SetLastError = true)]
    private static partial SafeFileHandle CreateJobObjectW(nint attributes, nint name);

    [LibraryImport("kernel32", SetLastError = true)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool SetInformationJobObject(SafeFileHandle job, int kind, int[] information, int bytes);

    [LibraryImport("kernel32", SetLastError = true)]
    [return: MarshalAs(UnmanagedType.Bool)]
    private static partial bool AssignProcessToJobObject(SafeFileHandle job, SafeProcessHandle process);
}
