namespace EnSweep.Programs.Processes;

/// <summary>Drains a stream, so that its writer never blocks, and keeps the last lines.</summary>
internal sealed class StreamTail
{
    private const int KeptCharacters = 2000;

    private readonly StringBuilder _text = new();
    private readonly Thread _reader;

    public StreamTail(Stream stream)
    {
        _reader = new Thread(() => Drain(stream)) { IsBackground = true, Name = "model stderr" };
        _reader.Start();
    }

    /// <summary>Call once the writer has ended. The text is free of characters that would drive a terminal.</summary>
    public string ReadToEnd()
    {
        _reader.Join(TimeSpan.FromSeconds(2));
        lock (_text)
        {
            var lines = _text.ToString().ReplaceLineEndings("\n").Trim();
            return string.Concat(lines.Select(c => char.IsControl(c) && c is not ('\n' or '\t') ? '?' : c));
        }
    }

    private void Drain(Stream stream)
    {
        var buffer = new char[KeptCharacters];
        try
        {
            using var reader = new StreamReader(stream, Encoding.UTF8, leaveOpen: true);
            while (reader.Read(buffer) is > 0 and var count)
                Keep(buffer.AsSpan(0, count));
        }
        catch (Exception e) when (e is IOException or ObjectDisposedException or ArgumentException)
        {
            // The pipe was closed under the reader.
        }
    }

    private void Keep(ReadOnlySpan<char> more)
    {
        lock (_text)
        {
            if (_text.Append(more).Length > KeptCharacters)
                _text.Remove(0, _text.Length - KeptCharacters).Insert(0, "...");
        }
    }
}
