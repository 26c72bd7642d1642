using System.ComponentModel;
using System.Runtime.InteropServices;

namespace EnSweep.Programs.Processes;

/// <summary>Starts a process in its own session, which <see cref="System.Diagnostics.Process"/> cannot do.</summary>
internal static unsafe partial class Posix
{
    private const int SigKill = 9;
    private const int NoHang = 1;
    private const int Interrupted = 4;

    /// <summary>Room for either of posix_spawn's opaque structures. The largest, glibc's, has 336 bytes.</summary>
    private const int OpaqueWords = 128;

    /// <summary>
    /// POSIX_SPAWN_SETSID, and on macOS POSIX_SPAWN_CLOEXEC_DEFAULT. A pipe cannot be made close-on-exec in one step
    /// there, so a child that another thread starts meanwhile would keep it open.
    /// </summary>
    private static readonly short Flags = (short)(OperatingSystem.IsMacOS() ? 0x400 | 0x4000 : 0x80);

    /// <param name="script">The text that /bin/sh runs.</param>
    /// <param name="streams">Up to three handles, which become stdin, stdout and stderr.</param>
    /// <param name="environment">Each variable as NAME=value.</param>
    /// <returns>The id of the process, of its group and of its session.</returns>
    public static int SpawnShell(string script, SafeHandle[] streams, IEnumerable<string> environment)
    {
        var actions = stackalloc long[OpaqueWords];
        var attributes = stackalloc long[OpaqueWords];
        Check(InitActions(actions));
        Check(InitAttributes(attributes));
        try
        {
            for (var i = 0; i < streams.Length; i++)
                Check(AddDup2(actions, (int)streams[i].DangerousGetHandle(), i));
            Check(SetFlags(attributes, Flags));
            string?[] arguments = ["sh", "-c", script, null];
            Check(Spawn(out var id, "/bin/sh", actions, attributes, arguments, [.. environment, null]));
            return id;
        }
        finally
        {
            _ = DestroyActions(actions);
            _ = DestroyAttributes(attributes);
        }
    }

    public static void KillGroup(int leader) => _ = Kill(-leader, SigKill);

    /// <summary>Collects a child's exit code, or null if it still runs. The system may then reuse its id.</summary>
    public static int? Reap(int id, bool wait)
    {
        int found, status;
        do
            found = WaitPid(id, out status, wait ? 0 : NoHang);
        while (found < 0 && Marshal.GetLastPInvokeError() == Interrupted);

        var signal = status & 0x7f;
        return found == 0 ? null : found < 0 ? -1 : signal == 0 ? (status >> 8) & 0xff : 128 + signal;
    }

    private static void Check(int error)
    {
        if (error != 0)
            throw new Win32Exception(error);
    }

    [LibraryImport("libc", EntryPoint = "posix_spawn", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Spawn(
        out int id, string path, long* actions, long* attributes, string?[] arguments, string?[] environment);

    [LibraryImport("libc", EntryPoint = "posix_spawn_file_actions_init")]
    private static partial int InitActions(long* actions);

    [LibraryImport("libc", EntryPoint = "posix_spawn_file_actions_adddup2")]
    private static partial int AddDup2(long* actions, int from, int to);

    [LibraryImport("libc", EntryPoint = "posix_spawn_file_actions_destroy")]
    private static partial int DestroyActions(long* actions);

    [LibraryImport("libc", EntryPoint = "posix_spawnattr_init")]
    private static partial int InitAttributes(long* attributes);

    [LibraryImport("libc", EntryPoint = "posix_spawnattr_setflags")]
    private static partial int SetFlags(long* attributes, short flags);

    [LibraryImport("libc", EntryPoint = "posix_spawnattr_destroy")]
    private static partial int DestroyAttributes(long* attributes);

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int id, int signal);

    [LibraryImport("libc", EntryPoint = "waitpid", SetLastError = true)]
    private static partial int WaitPid(int id, out int status, int options);
}
