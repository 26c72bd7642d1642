using System.Buffers.Binary;
using System.Security.Cryptography;

namespace EnSweep.Input;

/// <summary>A user's square matrix, such as C in Q = q·T·C. Its numbers identify it, and not its file.</summary>
public sealed class NoiseMatrix
{
    /// <summary>A dense matrix is factorised in O(n³), and travels to each node.</summary>
    public const int MaxRows = 1_000;

    private readonly double[] _values;

    /// <param name="size">The number of rows, and of columns.</param>
    /// <param name="values">The numbers, row after row.</param>
    public NoiseMatrix(int size, double[] values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.LongLength, (long)size * size);
        Size = size;
        _values = values;
        Hash = Convert.ToHexStringLower(SHA256.HashData(ToBytes()), 0, 8);
    }

    public int Size { get; }

    public string Hash { get; }

    /// <summary>The names of the columns, if the file has a header.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    public ReadOnlySpan<double> Values => _values;

    public static NoiseMatrix FromBytes(ReadOnlySpan<byte> bytes)
    {
        var values = new double[bytes.Length / sizeof(double)];
        for (var i = 0; i < values.Length; i++)
            values[i] = BinaryPrimitives.ReadDoubleLittleEndian(bytes[(i * sizeof(double))..]);
        return new NoiseMatrix((int)Math.Sqrt(values.Length), values);
    }

    public double[,] ToArray()
    {
        var matrix = new double[Size, Size];
        Buffer.BlockCopy(_values, 0, matrix, 0, _values.Length * sizeof(double));
        return matrix;
    }

    /// <summary>Returns the submatrix of these rows and the same columns, in this order.</summary>
    public NoiseMatrix Select(IReadOnlyList<int> rows) =>
        new(rows.Count, [.. rows.SelectMany(_ => rows, (row, column) => _values[(row * Size) + column])]);

    /// <summary>Gives little-endian doubles. Adding zero turns −0 into 0, so that both hash alike.</summary>
    public byte[] ToBytes()
    {
        var bytes = new byte[_values.Length * sizeof(double)];
        for (var i = 0; i < _values.Length; i++)
            BinaryPrimitives.WriteDoubleLittleEndian(bytes.AsSpan(i * sizeof(double)), _values[i] + 0.0);
        return bytes;
    }
}
