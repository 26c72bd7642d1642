using System.Text;

namespace EnSweep.Input;

/// <summary>The one place where users' bytes become text: UTF-8, -16 or -32, marked or not, or Windows-1252.</summary>
public static class TextFile
{
    /// <summary>The path for which <see cref="ReadAll"/> reads standard input.</summary>
    public const string StandardInput = "-";

    /// <summary>Reads a whole file, or a pipe, of at most <paramref name="maxBytes"/>.</summary>
    public static string ReadAll(string path, int maxBytes)
    {
        using var stream = path == StandardInput ? Console.OpenStandardInput() : OpenBytes(path);
        var bytes = new byte[maxBytes + 1];
        var length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        if (length > maxBytes)
            throw new BadInputException($"{path}: the file is larger than {maxBytes >> 20} MB, the limit. Shorten it.");

        return Decode(bytes[..length]);
    }

    public static string Decode(byte[] bytes)
    {
        using var content = new MemoryStream(bytes);
        using var reader = Read(content, EncodingOf(content));
        return reader.ReadToEnd();
    }

    /// <summary>Opens a stream that can be read more than once. A pipe is copied to a temporary file.</summary>
    public static FileStream OpenSeekable(string path)
    {
        var stream = OpenBytes(path);
        if (stream.CanSeek)
            return stream;
        using (stream)
        {
            var copy = NewTemporary();
            stream.CopyTo(copy);
            copy.Flush();
            copy.Position = 0;
            return copy;
        }
    }

    public static FileStream NewTemporary() => File.Create(Path.GetTempFileName(), 1 << 16, FileOptions.DeleteOnClose);

    /// <summary>Reads from the start, and leaves the stream open. A byte-order mark overrules the encoding.</summary>
    public static StreamReader Read(Stream bytes, Encoding encoding)
    {
        bytes.Position = 0;
        return new StreamReader(bytes, encoding, detectEncodingFromByteOrderMarks: true, 1 << 16, leaveOpen: true);
    }

    /// <summary>The encoding to assume where there is no byte-order mark.</summary>
    public static Encoding EncodingOf(Stream bytes)
    {
        bytes.Position = 0;
        return (bytes.ReadByte(), bytes.ReadByte()) switch
        {
            ( > 0, 0) => Encoding.Unicode,
            (0, > 0) => Encoding.BigEndianUnicode,
            _ => IsUtf8(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };
    }

    private static bool IsUtf8(Stream bytes)
    {
        using var reader =
            Read(bytes, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true));
        var block = new char[1 << 14];
        try
        {
            while (reader.Read(block) > 0)
                continue;
            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }

    private static FileStream OpenBytes(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "this is a folder. Name a file."
                : File.Exists(path) ? $"the file cannot be read. {e.Message}"
                : "there is no such file. Check the path.";
            throw new BadInputException($"{path}: {cause}");
        }
    }
}
