using System.Runtime.InteropServices;
using System.Text;

namespace EnSweep.Assimilation;

/// <summary>Reverses the order of rows through a file, so that memory stays constant.</summary>
internal static class ReversedRows
{
    /// <summary>Writes each row followed by the position of its start, by which it is found from the end.</summary>
    public static void Write(Stream file, IEnumerable<TimedRow> rows)
    {
        using var writer = new BinaryWriter(file, Encoding.UTF8, leaveOpen: true);
        foreach (var row in rows)
        {
            var start = file.Position;
            writer.Write(row.Line);
            writer.Write(row.Label ?? "");
            writer.Write(MemoryMarshal.AsBytes(row.Values.AsSpan()));
            writer.Write(start);
        }
    }

    public static IEnumerable<TimedRow> Read(Stream file, int width)
    {
        using var reader = new BinaryReader(file, Encoding.UTF8, leaveOpen: true);
        for (var end = file.Length; end > 0;)
        {
            file.Position = end - sizeof(long);
            file.Position = end = reader.ReadInt64();
            var line = reader.ReadInt64();
            var label = reader.ReadString();
            var values = new double[width];
            file.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            yield return new TimedRow(line, label == "" ? null : label, values);
        }
    }
}
