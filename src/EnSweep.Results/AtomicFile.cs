using System.Text;

namespace EnSweep.Results;

/// <summary>Replaces a file whole: a reader, a crash or a full disk finds the old content or the new.</summary>
internal static class AtomicFile
{
    /// <summary>Another process may be writing the same file, but not for this long.</summary>
    private static readonly TimeSpan Abandoned = TimeSpan.FromMinutes(10);

    public static void Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public static void Write(string path, byte[] bytes) => Write(path, stream => stream.Write(bytes));

    public static void Write(string path, Action<Stream> write)
    {
        var target = new FileInfo(path);
        var folder = Directory.CreateDirectory(target.DirectoryName!);
        foreach (var draft in folder.EnumerateFiles($".{target.Name}.*.tmp"))
        {
            if (DateTime.UtcNow - draft.LastWriteTimeUtc > Abandoned)
                draft.Delete();
        }

        var temporary = Path.Combine(folder.FullName, $".{target.Name}.{Path.GetRandomFileName()}.tmp");
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, path, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }
}
