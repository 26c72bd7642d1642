using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using EnSweep.Filters;

namespace EnSweep.Programs.Protocol;

/// <summary>
/// Gathers messages into one write, so that the program wakes once. .NET and the protocol are both little-endian.
/// </summary>
internal sealed class MessageWriter(Stream pipe)
{
    private readonly ArrayBufferWriter<byte> _bytes = new();

    public MessageWriter Tag(string tag)
    {
        Encoding.ASCII.GetBytes(tag, _bytes);
        return this;
    }

    public MessageWriter Integer(int value) => Write([value]);

    public MessageWriter Seed(ulong value) => Write([value]);

    public MessageWriter Numbers(ReadOnlySpan<double> values) => Write(values);

    /// <summary>An ensemble keeps a variable's values together, and the protocol a member's.</summary>
    public MessageWriter Members(Ensemble ensemble)
    {
        var length = checked(sizeof(double) * ensemble.Variables * ensemble.Members);
        var numbers = MemoryMarshal.Cast<byte, double>(_bytes.GetSpan(length));
        for (var variable = 0; variable < ensemble.Variables; variable++)
        {
            var row = ensemble.Row(variable);
            for (var member = 0; member < row.Length; member++)
                numbers[(member * ensemble.Variables) + variable] = row[member];
        }

        _bytes.Advance(length);
        return this;
    }

    /// <summary>Its size, the count of numbers, and its diagonal if that is all, or else its rows.</summary>
    public MessageWriter Covariance(Covariance matrix)
    {
        Integer(matrix.Size);
        if (matrix.IsDiagonal)
            return Integer(matrix.Size).Numbers(matrix.Variances.Values);
        Integer(matrix.Size * matrix.Size);
        for (var i = 0; i < matrix.Size * matrix.Size; i++)
            Numbers([matrix[i / matrix.Size, i % matrix.Size]]);
        return this;
    }

    /// <exception cref="IOException">The pipe has closed.</exception>
    public void Send()
    {
        var message = _bytes.WrittenSpan;
        _bytes.ResetWrittenCount();
        pipe.Write(message);
        pipe.Flush();
    }

    private MessageWriter Write<T>(ReadOnlySpan<T> values)
        where T : struct
    {
        _bytes.Write(MemoryMarshal.AsBytes(values));
        return this;
    }
}
