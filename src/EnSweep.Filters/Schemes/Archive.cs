namespace EnSweep.Filters;

/// <summary>
/// Writes state as little-endian bytes, or reads it back. One list of calls serves both ways, so they cannot disagree.
/// </summary>
/// <exception cref="InvalidDataException">The bytes are not what the calls ask for.</exception>
internal sealed class Archive
{
    private readonly BinaryReader? _reader;
    private readonly BinaryWriter? _writer;

    private Archive(BinaryReader? reader, BinaryWriter? writer) => (_reader, _writer) = (reader, writer);

    public bool IsRestoring => _reader is not null;

    public static byte[] Save(Action<Archive> calls)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        calls(new Archive(null, writer));
        return stream.ToArray();
    }

    public static void Restore(ReadOnlySpan<byte> bytes, Action<Archive> calls)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes.ToArray()));
        try
        {
            calls(new Archive(reader, null));
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            throw new InvalidDataException("The saved state is cut short or damaged.", error);
        }
        if (reader.BaseStream.Position != bytes.Length)
            throw new InvalidDataException("The saved state is longer than it should be.");
    }

    public void SaveOrRestore(ref double value)
    {
        _writer?.Write(value);
        value = _reader?.ReadDouble() ?? value;
    }

    public double SavedOrRestored(double value)
    {
        SaveOrRestore(ref value);
        return value;
    }

    public void SaveOrRestore(ref ulong value)
    {
        _writer?.Write(value);
        value = _reader?.ReadUInt64() ?? value;
    }

    public void SaveOrRestore(ref string value)
    {
        _writer?.Write(value);
        value = _reader?.ReadString() ?? value;
    }

    /// <summary>Saves or restores a count, and refuses one that is negative or above the limit.</summary>
    public void SaveOrRestore(ref int value, int most = int.MaxValue)
    {
        _writer?.Write(value);
        var count = _reader?.ReadInt32() ?? value;
        value = (uint)count <= most ? count : throw new InvalidDataException("The saved state is damaged.");
    }

    public int SavedOrRestored(int count)
    {
        SaveOrRestore(ref count);
        return count;
    }

    public void SaveOrRestore(ref byte[] bytes)
    {
        var length = bytes.Length;
        var remaining = _reader?.BaseStream.Length - _reader?.BaseStream.Position - sizeof(int);
        SaveOrRestore(ref length, most: (int?)remaining ?? length);
        _writer?.Write(bytes);
        bytes = _reader?.ReadBytes(length) ?? bytes;
    }

    public void SaveOrRestore(Span<double> values)
    {
        foreach (ref var value in values)
            SaveOrRestore(ref value);
    }

    public void SaveOrRestore(Matrix matrix)
    {
        for (var i = 0; i < matrix.Rows; i++)
            SaveOrRestore(matrix.Row(i));
    }

    public void SaveOrRestore(Moments moments)
    {
        SaveOrRestore(moments.Mean);
        SaveOrRestore(moments.Anomalies);
    }
}
