using System.Runtime.InteropServices;
using EnSweep.Input;

namespace EnSweep.Assimilation;

/// <summary>Rows from the last to the first, through a temporary file so that memory stays constant.</summary>
internal sealed class ReversedRows : IDisposable
{
    private readonly FileStream _file = TextFile.NewTemporary();
    private readonly int _width;

    /// <summary>Each row is followed by the position of its start.</summary>
    public ReversedRows(IEnumerable<TimedRow> rows, int width)
    {
        _width = width;
        using var writer = new BinaryWriter(_file, System.Text.Encoding.UTF8, leaveOpen: true);
        foreach (var row in rows)
        {
            var start = _file.Position;
            writer.Write(row.Line);
            writer.Write(row.Label ?? "");
            writer.Write(Stamp.FieldsOf(new Clock(row.Time)));
            writer.Write(MemoryMarshal.AsBytes(row.Values.AsSpan()));
            writer.Write(start);
        }
    }

    public IEnumerable<TimedRow> Rows()
    {
        using var reader = new BinaryReader(_file, System.Text.Encoding.UTF8, leaveOpen: true);
        for (var end = _file.Length; end > 0;)
        {
            _file.Position = end - sizeof(long);
            _file.Position = end = reader.ReadInt64();
            var (line, label, clock) = (reader.ReadInt64(), reader.ReadString(), Stamp.ClockOf(reader.ReadString()));
            var row = new TimedRow(line, label == "" ? null : label, clock.Time, new double[_width]);
            _file.ReadExactly(MemoryMarshal.AsBytes(row.Values.AsSpan()));
            yield return row;
        }
    }

    public void Dispose() => _file.Dispose();
}
