using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace EnSweep.Storage.Ledgers;

/// <summary>A private copy of a ledger as it was after some commit, made without disturbing its writer.</summary>
internal sealed class LedgerSnapshot : IDisposable
{
    private const int Tries = 20, LogHeaderBytes = 32;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("ensweep-");

    public LedgerSnapshot(string ledger)
    {
        try
        {
            if (!Enumerable.Range(0, Tries).Any(_ => TryCopy(ledger)))
                throw new IOException($"{ledger}: it changes too fast to be copied. Try again when the sweep is over.");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Ledger => Path.Combine(_folder.FullName, LedgerFormat.FileName);

    public void Dispose() => _folder.Delete(recursive: true);

    /// <summary>
    /// The writer changes only pages of the ledger that are in the log, which keeps them until it starts afresh under
    /// a new header. So the log, copied second, mends whatever changed while the ledger was copied.
    /// </summary>
    private bool TryCopy(string ledger)
    {
        var header = HeaderOf($"{ledger}-wal");
        if (!Copy(ledger, Ledger))
            throw new IOException($"{ledger}: cannot read it.");
        return Copy($"{ledger}-wal", $"{Ledger}-wal") == (header is not null) && header == HeaderOf($"{ledger}-wal");
    }

    private static string? HeaderOf(string log)
    {
        using var file = OpenUnlocked(log);
        var header = new byte[LogHeaderBytes];
        return file is null ? null : Convert.ToHexString(header, 0, file.Read(header));
    }

    private static bool Copy(string from, string to)
    {
        using var source = OpenUnlocked(from);
        using var target = File.Create(to);
        source?.CopyTo(target, 1 << 20);
        return source is not null;
    }

    /// <summary>.NET would take a shared lock, which on NFS clashes with the writer's.</summary>
    /// <returns>Null if there is no such file.</returns>
    private static FileStream? OpenUnlocked(string path)
    {
        if (!File.Exists(path))
            return null;
        if (OperatingSystem.IsWindows())
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        var descriptor = Open(Encoding.UTF8.GetBytes($"{path}\0"), 0);
        return descriptor >= 0 ? new FileStream(new SafeFileHandle(descriptor, ownsHandle: true), FileAccess.Read)
            : File.Exists(path) ? throw new IOException($"{path}: cannot read it.")
            : null;
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
