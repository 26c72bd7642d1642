namespace EnSweep.Storage.Locks;

/// <summary>What a folder's lock has to tell the user. Each event gets a message.</summary>
/// <param name="Waiting">An earlier writer seems dead, and making sure takes some seconds.</param>
/// <param name="TakenOver">Another process now writes the folder. This one should exit without closing it.</param>
public sealed record LockEvents(Action<string> Waiting, Action<string> TakenOver);

/// <summary>
/// Makes one process the only writer of a folder. The system's lock does that where it works, and is lifted however
/// the process ends. A <see cref="WriterMark"/> does it where locks fail or hold on one host only.
/// </summary>
public sealed class FolderLock : IDisposable
{
    private const string FileName = ".lock";

    private readonly FileStream _file;
    private readonly WriterMark _mark;

    private FolderLock(string folder)
    {
        var path = Path.Combine(folder, FileName);
        _file = TryLock(path) ?? throw InUse(folder, "");
        try
        {
            using (var second = TryLock(path))
                HasSystemLock = second is null;
            _mark = WriterMark.Place(folder, isLockedForAll: HasSystemLock && LocalDisk.Holds(folder));
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    /// <summary>The application sets this once. By default nobody is told.</summary>
    public static LockEvents Events { get; set; } = new(_ => { }, _ => { });

    /// <summary>Whether the file system's locks work, at least within this host.</summary>
    public bool HasSystemLock { get; }

    /// <summary>Creates the folder if need be.</summary>
    /// <exception cref="BadInputException">Another process holds the folder, or it cannot be written.</exception>
    public static FolderLock Take(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
            return new FolderLock(folder);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"{folder}: cannot write here ({e.Message.TrimEnd('.')}). Name another folder.");
        }
    }

    public static BadInputException InUse(string folder, string detail) => new(
        $"{folder}: another ensweep process{detail} is using this folder. "
        + "Wait for it, stop it, or name another folder.");

    /// <inheritdoc cref="WriterMark.Confirm"/>
    public void Confirm() => _mark.Confirm();

    public void Dispose()
    {
        _mark.Dispose();
        _file.Dispose();
    }

    /// <returns>Null if it is held. Where locks do not work, .NET opens the file and reports nothing.</returns>
    private static FileStream? TryLock(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException e) when (e.HResult is 11 or 35 or unchecked((int)0x80070020))
        {
            // EWOULDBLOCK on Linux and on macOS, and ERROR_SHARING_VIOLATION.
            return null;
        }
    }
}
