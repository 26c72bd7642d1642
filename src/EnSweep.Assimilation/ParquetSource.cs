using DuckDB.NET.Data;
using EnSweep.Input;
using EnSweep.Input.Tables;
using EnSweep.Results.Tables;

namespace EnSweep.Assimilation;

/// <summary>
/// A Parquet file's rows as text that parses back exactly, so that it meets the same checks as a CSV file. DuckDB reads
/// it, since it streams within a row group, and pandas puts a million rows in one.
/// </summary>
internal sealed class ParquetSource : RowSource
{
    private readonly string _pattern;

    /// <param name="path">Named in errors.</param>
    /// <param name="file">Where the bytes are.</param>
    private ParquetSource(string path, string file)
        : base(path)
    {
        _pattern = PathPattern.Of(file);
        Header = Read().First();
    }

    /// <summary>Parquet or text, by the file's first bytes and whatever its name.</summary>
    public static RowSource OrText(string path, FileStream bytes, ExpectedWidth? width)
    {
        var start = new byte[4];
        bytes.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return "PAR1"u8.SequenceEqual(start)
            ? new ParquetSource(path, bytes.Name)
            : new CsvSource(path, bytes, width?.Count == 1);
    }

    public override IEnumerable<Row> Body() => Read().Skip(1);

    public override string Locate(Row row) => row.Line == 0 ? Path : $"{Path}: row {row.Line}";

    /// <summary>The names as row 0, and then the rows.</summary>
    private IEnumerable<Row> Read()
    {
        using var connection = new DuckDBConnection("Data Source=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText =
            "set threads = 1; set enable_external_file_cache = false; set autoload_known_extensions = false";
        command.ExecuteNonQuery();
        command.CommandText = "select columns(*)::varchar from read_parquet(?, hive_partitioning = false)";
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
