namespace EnSweep.Cluster.Wire;

/// <summary>What a lane carries: a part of a parcel, too small to hold up the heartbeats behind it.</summary>
/// <param name="Manifest">What the parcel is.</param>
/// <param name="Length">Of the whole parcel.</param>
/// <param name="Offset">Where in it these bytes go.</param>
/// <param name="Bytes">At most <see cref="MostBytes"/>.</param>
internal sealed record Piece(string Manifest, int Length, int Offset, ReadOnlyMemory<byte> Bytes) : IMessage
{
    public const int MostBytes = 16 << 10;

    public static Piece FromBytes(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var (manifest, length, offset) = (reader.ReadString(), reader.ReadInt32(), reader.ReadInt32());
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
