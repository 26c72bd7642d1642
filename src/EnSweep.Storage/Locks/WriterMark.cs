using System.Collections.Concurrent;
using System.Diagnostics;
using EnSweep.Input;

namespace EnSweep.Storage.Locks;

/// <summary>
/// A file that shows other hosts that a folder has a writer. Its name says who, and its length changes every second.
/// So it needs no lock, no room on the disk, and no agreement between clocks.
/// </summary>
internal sealed class WriterMark : IDisposable
{
    private const FileShare Anyone = FileShare.ReadWrite | FileShare.Delete;

    private static readonly TimeSpan Beat = TimeSpan.FromSeconds(1);

    /// <summary>A mark that stands still for this long has lost its writer.</summary>
    private static readonly TimeSpan Lapse = TimeSpan.FromSeconds(15);

    /// <summary>The folder that each lost. A new coordinator need not wait again for each sweep in it.</summary>
    private static readonly ConcurrentDictionary<Writer, string> Lapsed = new();

    private readonly string _folder;
    private readonly Writer _writer;
    private readonly object _gate = new();
    private DateTime _renewed;
    private int _beats;
    private bool _isRemoved;

    private WriterMark(string folder, Writer writer) => (_folder, _writer) = (Path.GetFullPath(folder), writer);

    private string OwnPath => PathOf(_writer);

    /// <summary>By the wall clock, which also runs while a machine sleeps.</summary>
    private bool IsOverdue => (DateTime.UtcNow - _renewed).Duration() > Lapse / 2;

    /// <summary>Clears away the marks of writers that have ended, which may take a <see cref="Lapse"/>.</summary>
    /// <exception cref="BadInputException">The folder has a writer.</exception>
    public static WriterMark Place(string folder, bool isLockedForAll)
    {
        var mark = new WriterMark(folder, Writer.ThisProcess(isLockedForAll));
        var rival = Writer.AllIn(folder).Find(other => !mark.TryClear(other));
        if (rival is null)
        {
            // Each looks after it has left its own, so of two that start together at least one sees the other.
            mark.Touch(FileMode.CreateNew);
            if ((rival = mark.FindRival()) is null)
            {
                new Thread(mark.KeepRenewing) { IsBackground = true, Name = "writer mark" }.Start();
                return mark;
            }

            mark.Dispose();
        }

        throw FolderLock.InUse(folder, $" ({rival})");
    }

    /// <summary>To call before writing. Ends the process if it has stood still, and another took the folder.</summary>
    public void Confirm()
    {
        if (IsOverdue)
            Renew();
    }

    public void Dispose()
    {
        lock (_gate)
        {
            if (!_isRemoved)
                Try(() => File.Delete(OwnPath));
            _isRemoved = true;
            Monitor.Pulse(_gate);
        }
    }

    private static bool Try(Action action)
    {
        try
        {
            action();
            return true;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private string PathOf(Writer writer) => Path.Combine(_folder, writer.FileName);

    private Writer? FindRival() => Writer.AllIn(_folder).Find(other => other != _writer);

    /// <returns>False if that writer is at work.</returns>
    private bool TryClear(Writer other)
    {
        if (_writer.HasOutlived(other) || Lapsed.GetValueOrDefault(other) == Path.GetDirectoryName(_folder))
        {
            File.Delete(PathOf(other));
            return true;
        }

        var (first, clock, isTold) = (LengthOf(other), Stopwatch.StartNew(), false);
        for (; clock.Elapsed < Lapse; Thread.Sleep(Beat / 4))
        {
            if (LengthOf(other) is var length && (length is null || length != first))
                return length is null;
            if (!isTold && (isTold = clock.Elapsed > 4 * Beat))
                Console.Error.WriteLine($"{_folder}: its writer ({other}) seems to have died. Making sure.");
        }

        // One that woke at the last moment gets time to notice.
        File.Delete(PathOf(other));
        Thread.Sleep(2 * Beat);
        Lapsed[other] = Path.TrimEndingDirectorySeparator(_folder);
        return true;
    }

    /// <summary>Opens the file, since a network file system may answer anything less from its cache.</summary>
    private long? LengthOf(Writer other)
    {
        try
        {
            using var file = File.OpenHandle(PathOf(other), share: Anyone);
            return RandomAccess.GetLength(file);
        }
        catch (IOException) when (!File.Exists(PathOf(other)))
        {
            return null;
        }
    }

    private void KeepRenewing()
    {
        lock (_gate)
        {
            while (!_isRemoved && !Monitor.Wait(_gate, Beat))
                Renew();
        }
    }

    private void Renew()
    {
        lock (_gate)
        {
            if (!_isRemoved && !Try(() => Touch(FileMode.Open)) && !File.Exists(OwnPath))
                Try(RestoreOrYield);
        }
    }

    /// <summary>A user may have deleted the mark. If a successor did, even closing the ledger does harm.</summary>
    private void RestoreOrYield()
    {
        if (FindRival() is not null || IsOverdue)
        {
            Console.Error.WriteLine($"{_folder}: another ensweep process has taken this folder over. Stopping.");
            Environment.Exit(1);
        }

        Touch(FileMode.CreateNew);
    }

    private void Touch(FileMode mode)
    {
        using var file = File.OpenHandle(OwnPath, mode, FileAccess.Write, Anyone);
        RandomAccess.SetLength(file, _beats++ % 1000);
        _renewed = DateTime.UtcNow;
    }
}
