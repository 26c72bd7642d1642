using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using ParquetSharp;

namespace EnSweep.Assimilation;

/// <summary>Reads one column of a Parquet row group as the text that a CSV file would hold.</summary>
internal sealed class ParquetColumn(RowGroupReader group, int index) : IDisposable
{
    private const string DateAndTime = "yyyy-MM-dd HH:mm:ss.FFFFFFF";
    private const int JulianDayOf1970 = 2_440_588;

    private ColumnReader? _reader;

    /// <summary>Reads the next cells. The last call frees the reader, so a wide file never holds many.</summary>
    public string[] Read(int count, bool isLast, CancellationToken stop)
    {
        stop.ThrowIfCancellationRequested();
        _reader ??= group.Column(index);
        var column = _reader.ColumnDescriptor;
        using var type = column.LogicalType;
        var cells = column.MaxRepetitionLevel > 0 ? [.. Enumerable.Repeat("[list]", count)] : _reader switch
        {
            ColumnReader<double> reader => Read(reader, count, Real),
            ColumnReader<float> reader => Read(reader, count, Real),
            ColumnReader<bool> reader => Read(reader, count, value => value ? "true" : "false"),
            ColumnReader<int> reader => Read(reader, count, value => Integer(value, (uint)value, type)),
            ColumnReader<long> reader => Read(reader, count, value => Integer(value, (ulong)value, type)),
            ColumnReader<Int96> reader => Read(reader, count, LegacyTimestamp),
            ColumnReader<ByteArray> reader => Read(reader, count, value => Bytes(value.Pointer, value.Length, type)),
            var reader => Read(
                (ColumnReader<FixedLenByteArray>)reader, count, value => Bytes(value.Pointer, column.TypeLength, type)),
        };
        if (isLast)
            Dispose();
        return cells;
    }

    public void Dispose() => _reader?.Dispose();

    private static string[] Read<T>(ColumnReader<T> reader, int count, Func<T, string> format)
        where T : unmanaged
    {
        // A cell is null if its definition level is below the column's highest, and only the others have a value.
        var present = reader.ColumnDescriptor.MaxDefinitionLevel;
        var levels = new short[count];
        var values = new T[count];
        var cells = new string[count];
        for (var done = 0; done < count;)
        {
            var read = reader.ReadBatch(count - done, levels, null, values, out _);
            if (read <= 0)
                throw new InvalidDataException("A column has fewer values than the file has rows.");
            for (int row = 0, next = 0; row < read; row++)
                cells[done++] = levels[row] == present ? format(values[next++]) : "NA";
        }

        return cells;
    }

    /// <summary>A whole number keeps its point, since digits alone would mark a counter or a date.</summary>
    private static string Real<T>(T value)
        where T : IFormattable
    {
        var text = value.ToString(null, CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAny('.', 'E') || !char.IsAsciiDigit(text[^1]) ? text : text + ".0";
    }

    private static string Integer(long value, ulong unsigned, LogicalType type) => type switch
    {
        IntLogicalType { IsSigned: false } => $"{unsigned}",
        DecimalLogicalType number => Scaled(value, number.Scale),
        DateLogicalType => Since1970((Int128)value * TimeSpan.TicksPerDay, "yyyy-MM-dd"),
        TimeLogicalType time => Since1970(Ticks(value, time.TimeUnit), "HH:mm:ss.FFFFFFF"),
        TimestampLogicalType time =>
            Since1970(Ticks(value, time.TimeUnit), DateAndTime) + (time.IsAdjustedToUtc ? "+00:00" : ""),
        _ => $"{value}",
    };

    /// <summary>Spark and Impala store the nanoseconds of the day, and then the Julian day.</summary>
    private static string LegacyTimestamp(Int96 time)
    {
        var nanoseconds = ((long)time.B << 32) | (uint)time.A;
        var days = (Int128)time.C - JulianDayOf1970;
        return Since1970((days * TimeSpan.TicksPerDay) + Ticks(nanoseconds, TimeUnit.Nanos), DateAndTime);
    }

    private static string Bytes(nint start, int length, LogicalType type)
    {
        var bytes = new byte[Math.Min(length, DelimitedText.LongestCell)];
        if (bytes.Length > 0)
            Marshal.Copy(start, bytes, 0, bytes.Length);
        return type switch
        {
            DecimalLogicalType number => Scaled(new BigInteger(bytes, isBigEndian: true), number.Scale),
            Float16LogicalType => Real((float)BitConverter.ToHalf(bytes)),
            UuidLogicalType => $"{new Guid(bytes, bigEndian: true)}",
            _ => System.Text.Encoding.UTF8.GetString(bytes).Trim(),
        };
    }

    private static string Scaled(BigInteger digits, int scale) => scale == 0 ? $"{digits}" : $"{digits}e-{scale}";

    private static Int128 Ticks(Int128 value, TimeUnit unit) => unit switch
    {
        TimeUnit.Millis => value * TimeSpan.TicksPerMillisecond,
        TimeUnit.Micros => value * TimeSpan.TicksPerMicrosecond,
        _ => value / TimeSpan.NanosecondsPerTick,
    };

    private static string Since1970(Int128 elapsed, string format) =>
        elapsed + DateTime.UnixEpoch.Ticks is var ticks && ticks >= 0 && ticks <= DateTime.MaxValue.Ticks
            ? new DateTime((long)ticks).ToString(format, CultureInfo.InvariantCulture)
            : "outside the years 1 to 9999";
}
