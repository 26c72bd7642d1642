using System.Buffers.Binary;
using DuckDB.NET.Data;
using EnSweep.Input;
using EnSweep.Input.Tables;
using EnSweep.Storage.Tables;

namespace EnSweep.Assimilation;

/// <summary>
/// A Parquet file's rows as text that parses back exactly, so that it meets the same checks as a CSV file. DuckDB reads
/// it, since it streams within a row group, and pandas puts a million rows in one.
/// </summary>
internal sealed class ParquetSource : RowSource
{
    /// <summary>Of the footer, which describes each column in some hundred bytes and is read whole.</summary>
    private const int MostFooterBytes = 48 << 20;

    private readonly string _pattern;

    /// <param name="path">Named in errors.</param>
    /// <param name="file">Where the bytes are.</param>
    /// <param name="hints">What is known of the table.</param>
    private ParquetSource(string path, string file, TableHints hints)
        : base(path, hints)
    {
        _pattern = PathPattern.Of(file);
        Header = Read().First();
    }

    /// <summary>Parquet or text, by the file's first bytes and whatever its name.</summary>
    public static RowSource OrText(string path, FileStream bytes, TableHints hints)
    {
        var word = new byte[4];
        bytes.ReadAtLeast(word, word.Length, throwOnEndOfStream: false);
        if (!"PAR1"u8.SequenceEqual(word))
            return new CsvSource(path, bytes, hints);

        bytes.Position = Math.Max(0, bytes.Length - (2 * word.Length));
        bytes.ReadExactly(word);
        var footer = BinaryPrimitives.ReadUInt32LittleEndian(word);
        return footer > MostFooterBytes && footer < bytes.Length
            ? throw new BadInputException(
                $"{path}: the description of the columns takes more than {MostFooterBytes >> 20} MB, the limit. "
                + "Save fewer columns, in larger row groups.")
            : new ParquetSource(path, bytes.Name, hints);
    }

    public override IEnumerable<Row> Body() => Read().Skip(1);

    public override string Locate(long line) => line == 0 ? Path : $"{Path}: row {line}";

    /// <summary>The names as row 0, and then the rows.</summary>
    private IEnumerable<Row> Read()
    {
        using var connection = new DuckDBConnection("Data Source=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText =
            "set threads = 1; set enable_external_file_cache = false; set autoload_known_extensions = false";
        command.ExecuteNonQuery();
        command.CommandText = $"select left(columns(*)::varchar, {DelimitedText.LongestCell}) "
            + "from read_parquet(?, hive_partitioning = false)";
        command.Parameters.Add(new DuckDBParameter(_pattern));
        command.UseStreamingMode = true;

        using var reader = Checked(command.ExecuteReader);
        var columns = Enumerable.Range(0, reader.FieldCount);
        yield return new Row(0, [.. columns.Select(reader.GetName)]);
        for (var row = 1L; Checked(reader.Read); row++)
            yield return new Row(row, [.. columns.Select(i => reader.IsDBNull(i) ? "NA" : reader.GetString(i).Trim())]);
    }

    private T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (DuckDBException e)
        {
            throw new BadInputException(
                $"{Path}: this Parquet file cannot be read. Save it again. {e.Message.Split('\n')[0]}");
        }
    }
}
