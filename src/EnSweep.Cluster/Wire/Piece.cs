namespace EnSweep.Cluster.Wire;

/// <summary>A part of a payload of <paramref name="Length"/> bytes. It is too small to delay heartbeats.</summary>
internal sealed record Piece(string Manifest, int Length, int Offset, ReadOnlyMemory<byte> Bytes) : IMessage
{
    public const int MaxBytes = 16 << 10;

    public static Piece FromBytes(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var manifest = reader.ReadString();
        var length = reader.ReadInt32();
        var offset = reader.ReadInt32();
        return new Piece(manifest, length, offset, bytes.AsMemory((int)reader.BaseStream.Position));
    }

    public byte[] ToBytes()
    {
        using var stream = new MemoryStream(Bytes.Length + 32);
        using var writer = new BinaryWriter(stream);
        writer.Write(Manifest);
        writer.Write(Length);
        writer.Write(Offset);
        writer.Write(Bytes.Span);
        return stream.ToArray();
    }
}
