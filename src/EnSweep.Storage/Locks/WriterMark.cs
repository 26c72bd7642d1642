using System.Collections.Concurrent;
using System.Diagnostics;

namespace EnSweep.Storage.Locks;

/// <summary>
/// A file that shows other hosts that a folder has a writer. Its name says who, and its length changes every second.
/// So it needs no lock, no room on the disk, and no agreement between clocks.
/// </summary>
internal sealed class WriterMark : IDisposable
{
    private const FileShare Anyone = FileShare.ReadWrite | FileShare.Delete;

    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(1);

    /// <summary>A mark that stands still for this long has lost its writer.</summary>
    private static readonly TimeSpan Expiry = TimeSpan.FromSeconds(15);

    /// <summary>Dead writers and their folders, so that a new coordinator need not wait again for each sweep.</summary>
    private static readonly ConcurrentDictionary<WriterProcess, string> Expired = new();

    private readonly string _folder;
    private readonly WriterProcess _writer;
    private readonly object _gate = new();
    private DateTime _renewed;
    private int _heartbeats;
    private bool _isRemoved;
    private volatile bool _isTakenOver;

    private WriterMark(string folder, WriterProcess writer)
    {
        _folder = Path.GetFullPath(folder);
        _writer = writer;
    }

    private string OwnPath => PathOf(_writer);

    private string TakenOverMessage => $"{_folder}: another ensweep process has taken this folder over. Stopping.";

    /// <summary>Judged by the wall clock, which also runs while a machine sleeps.</summary>
    private bool IsOverdue => (DateTime.UtcNow - _renewed).Duration() > Expiry / 2;

    /// <summary>Clears away the marks of writers that have ended, which may take a <see cref="Expiry"/>.</summary>
    /// <exception cref="BadInputException">The folder has a writer.</exception>
    public static WriterMark Place(string folder, bool isLockedForAll)
    {
        var mark = new WriterMark(folder, WriterProcess.ThisProcess(isLockedForAll));
        var rival = WriterProcess.AllIn(folder).Find(other => !mark.TryClear(other));
        if (rival is null)
        {
            // A writer looks for rivals after leaving its mark, so one of two that start together sees the other.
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

    /// <summary>Call this before each write.</summary>
    /// <exception cref="IOException">This process stood still for so long that another took the folder.</exception>
    public void Confirm()
    {
        if (IsOverdue)
            Renew();
        if (_isTakenOver)
            throw new IOException(TakenOverMessage);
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

    private string PathOf(WriterProcess writer) => Path.Combine(_folder, writer.FileName);

    private WriterProcess? FindRival() => WriterProcess.AllIn(_folder).Find(other => other != _writer);

    /// <returns>False if that writer is at work.</returns>
    private bool TryClear(WriterProcess other)
    {
        if (_writer.HasOutlived(other) || Expired.GetValueOrDefault(other) == Path.GetDirectoryName(_folder))
        {
            File.Delete(PathOf(other));
            return true;
        }

        var first = LengthOf(other);
        var isTold = false;
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < Expiry; Thread.Sleep(Heartbeat / 4))
        {
            if (LengthOf(other) is var length && (length is null || length != first))
                return length is null;
            if (!isTold && (isTold = clock.Elapsed > 4 * Heartbeat))
                FolderLock.Events.Waiting($"{_folder}: its writer ({other}) seems to have died. Making sure.");
        }

        // A writer that woke at the last moment gets time to notice that its mark is gone.
        File.Delete(PathOf(other));
        Thread.Sleep(2 * Heartbeat);
        Expired[other] = Path.TrimEndingDirectorySeparator(_folder);
        return true;
    }

    /// <summary>Opens the file, since a network file system may answer anything less from its cache.</summary>
    private long? LengthOf(WriterProcess other)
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
            while (!_isRemoved && !Monitor.Wait(_gate, Heartbeat))
                Renew();
        }
    }

    private void Renew()
    {
        lock (_gate)
        {
            if (!_isRemoved && !_isTakenOver && !Try(() => Touch(FileMode.Open)) && !File.Exists(OwnPath))
                Try(RestoreOrGiveUp);
        }
    }

    /// <summary>The mark is gone: either a user deleted it, or another process has taken over.</summary>
    private void RestoreOrGiveUp()
    {
        _isTakenOver = FindRival() is not null || IsOverdue;
        if (_isTakenOver)
            FolderLock.Events.TakenOver(TakenOverMessage);
        else
            Touch(FileMode.CreateNew);
    }

    private void Touch(FileMode mode)
    {
        using var file = File.OpenHandle(OwnPath, mode, FileAccess.Write, Anyone);
        RandomAccess.SetLength(file, _heartbeats++ % 1000);
        _renewed = DateTime.UtcNow;
    }
}
