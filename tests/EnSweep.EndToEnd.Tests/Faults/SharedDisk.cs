using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Faults;

/// <summary>
/// One folder as several hosts have it over a network. Each host is a FUSE mount, with caches, mapped pages and locks
/// of its own, as on NFS with <c>nolock</c> or Lustre with <c>localflock</c>, and has its own name and process ids.
/// </summary>
internal sealed class SharedDisk : IDisposable
{
    /// <summary>Makes every lock fail, as Lustre does without <c>flock</c>.</summary>
    private const string NoLocks = """
        #define _GNU_SOURCE
        #include <errno.h>
        #include <sys/syscall.h>
        #include <unistd.h>
        #include <linux/fcntl.h>
        int flock(int file, int operation) { errno = ENOSYS; return -1; }
        int fcntl(int file, int command, long value) {
          if (command == F_GETLK || command == F_SETLK || command == F_SETLKW) { errno = ENOSYS; return -1; }
          return syscall(SYS_fcntl, file, command, value);
        }
        int fcntl64(int file, int command, long value) { return fcntl(file, command, value); }
        """;

    private readonly Scratch _scratch = new();
    private readonly List<string> _mounts = [];
    private readonly string[] _preload = [];

    public SharedDisk(bool haveLocks)
    {
        Machine.RequireLinuxRoot();
        Machine.Require("bindfs");
        Assert.SkipUnless(File.Exists("/dev/fuse"), "Needs FUSE.");
        Directory.CreateDirectory(Server);
        if (haveLocks)
            return;
        Tool.Run(Machine.Require("gcc"), "-shared", "-fPIC", _scratch.Write("no.c", NoLocks), "-o", _scratch["no.so"]);
        _preload = ["env", $"LD_PRELOAD={_scratch["no.so"]}"];
    }

    /// <summary>The folder on the file server's own disk.</summary>
    public string Server => _scratch["server"];

    /// <summary>Starts ensweep on that host, with the shared folder as its working directory.</summary>
    public EnSweepProcess Start(string host, params string[] arguments)
    {
        var mount = _scratch[$"{host}'s #1 home"];
        if (!_mounts.Contains(mount))
        {
            Tool.Run("bindfs", Server, Directory.CreateDirectory(mount).FullName);
            _mounts.Add(mount);
        }

        return EnSweepProcess.StartProgram(
            [
                "unshare", "--uts", "--pid", "--mount-proc", "--kill-child", "sh", "-c", "hostname $0; exec \"$@\"",
                host, .. _preload, .. EnSweepProcess.CommandLine, .. arguments,
            ],
            mount);
    }

    /// <summary>Signals ensweep itself, which is the child of what <see cref="Start"/> returned.</summary>
    public static void Signal(EnSweepProcess process, string name) => Tool.Run(
        "sh", "-c", $"kill -s {name} {File.ReadAllText($"/proc/{process.Id}/task/{process.Id}/children")}");

    public async Task<Outcome> RunAsync(string host, params string[] arguments)
    {
        using var process = Start(host, arguments);
        return await process.ExitAsync();
    }

    public void Dispose()
    {
        _mounts.ForEach(mount => Tool.Run("umount", "--lazy", mount));
        _scratch.Dispose();
    }
}
