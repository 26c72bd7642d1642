using System.Collections.Concurrent;
using EnSweep.Storage.Locks;
using Microsoft.Data.Sqlite;

namespace EnSweep.Storage.Ledgers;

/// <summary>
/// How SQLite opens a ledger. Its processes normally share an index of the write-ahead log through a mapped file, and
/// two hosts that do so destroy it. So on anything but a local disk, the writer keeps that index to itself.
/// </summary>
/// <param name="Source">The file, or a URI.</param>
/// <param name="Mode">To read or to write.</param>
internal sealed record LedgerAccess(string Source, SqliteOpenMode Mode)
{
    /// <summary>The ledgers whose index is in this process's memory, where its readers can use it.</summary>
    private static readonly ConcurrentDictionary<string, bool> IndexedHere = new();

    /// <summary>SQLite's layer for the file system, if not the usual one.</summary>
    public string? Vfs { get; private init; }

    /// <summary>Whether the connection must be put into exclusive mode before it first reads.</summary>
    public bool IsExclusive { get; private init; }

    /// <summary>Must be called once the connection is closed.</summary>
    public Action? Release { get; private init; }

    public static LedgerAccess ForWriter(string folder, bool hasSystemLock)
    {
        var access = new LedgerAccess(FileIn(folder), SqliteOpenMode.ReadWriteCreate);
        if (LocalDisk.Holds(folder))
            return access;

        if (hasSystemLock && !OperatingSystem.IsWindows())
        {
            IndexedHere[access.Source] = true;
            return access with { Vfs = "unix-excl", Release = () => IndexedHere.TryRemove(access.Source, out _) };
        }

        return access.WithoutLocks();
    }

    /// <summary>A reader that cannot share the writer's index gets a copy of the ledger.</summary>
    public static LedgerAccess ForReader(string folder)
    {
        var file = FileIn(folder);
        var hasLog = File.Exists($"{file}-wal");
        if (IndexedHere.ContainsKey(file) || (LocalDisk.Holds(folder) && (!hasLog || File.Exists($"{file}-shm"))))
            return new(file, SqliteOpenMode.ReadOnly);
        if (!hasLog)
            return new($"file:{Uri.EscapeDataString(file)}?immutable=1", SqliteOpenMode.ReadOnly);

        var copy = new LedgerSnapshot(file);
        return new LedgerAccess(copy.Ledger, SqliteOpenMode.ReadOnly) { Release = copy.Dispose }.WithoutLocks();
    }

    private LedgerAccess WithoutLocks() =>
        this with { Vfs = OperatingSystem.IsWindows() ? "win32-none" : "unix-none", IsExclusive = true };

    private static string FileIn(string folder) => Path.GetFullPath(Path.Combine(folder, LedgerFormat.FileName));
}
