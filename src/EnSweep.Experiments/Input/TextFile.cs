using System.Text;
using System.Text.Unicode;

namespace EnSweep.Experiments.Input;

/// <summary>The one place where users' bytes become text: UTF-8, -16 or -32, marked or not, or Windows-1252.</summary>
internal static class TextFile
{
    /// <summary>Reads a whole file, or a pipe, of at most <paramref name="maxBytes"/>.</summary>
    public static string ReadAll(string path, int maxBytes)
    {
        using var stream = OpenBytes(path);
        var bytes = new byte[maxBytes + 1];
        var length = stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        if (length > maxBytes)
            throw new BadInputException($"{path}: the file is larger than {maxBytes >> 20} MB, the limit. Shorten it.");

        return Decode(bytes[..length]);
    }

    public static string Decode(byte[] bytes)
    {
        using var reader = new StreamReader(new MemoryStream(bytes), Guess(bytes));
        return reader.ReadToEnd();
    }

    public static FileStream OpenBytes(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "this is a folder. Name a file."
                : File.Exists(path) ? $"the file cannot be read. {e.Message}"
                : "there is no such file. Check the path.";
            throw new BadInputException($"{path}: {cause}");
        }
    }

    /// <summary>The encoding to assume where there is no byte-order mark.</summary>
    private static Encoding Guess(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, ..] => Encoding.BigEndianUnicode,
        _ when Utf8.IsValid(bytes) => Encoding.UTF8,
        _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
    };
}
