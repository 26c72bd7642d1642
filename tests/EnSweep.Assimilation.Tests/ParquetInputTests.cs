using EnSweep.Input;
using EnSweep.Input.Tables;
using ParquetSharp;

namespace EnSweep.Assimilation.Tests;

public sealed class ParquetInputTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void Every_type_of_column_is_read_as_a_CSV_file_would_hold_it()
    {
        var noon = new DateTime(2024, 3, 1, 12, 30, 5, 250);
        string Cell<T>(T value, LogicalType? type = null)
        {
            Write([new Column<T>("a", type)], [[value]]);
            return Assert.Single(Open().Body())[0];
        }

        Assert.Equal("0.1", Cell(0.1f));
        Assert.Equal("0.5", Cell((Half)0.5));
        Assert.Equal("-3.0", Cell(-3.0));
        Assert.Equal("1E+300", Cell(1e300));
        Assert.Equal("NaN", Cell(double.NaN));
        Assert.Equal("NA", Cell<double?>(null));
        Assert.Equal("-3", Cell(-3));
        Assert.Equal("4000000000", Cell(4_000_000_000u));
        Assert.Equal(-12.34, CellText.Number(Cell(-12.34m, LogicalType.Decimal(29, 3))));
        Assert.Equal("true", Cell(true));
        Assert.Equal("höhe", Cell(" höhe "));
        Assert.Equal("", Cell(""));
        Assert.Equal("1850-01-02", Cell(new Date(1850, 1, 2)));
        Assert.Equal("12:30:05.25", Cell(noon.TimeOfDay, LogicalType.Time(false, TimeUnit.Micros)));
        Assert.Equal("2024-03-01 12:30:05.25", Cell(noon, LogicalType.Timestamp(false, TimeUnit.Millis)));
        Assert.Equal("2024-03-01 12:30:05.25+00:00", Cell(new DateTimeNanos(noon)));
        Assert.Equal("1970-01-02 00:00:01", Cell(new Int96(1_000_000_000, 0, 2_440_589)));
        Assert.Equal("[list]", Cell<int[]>([1, 2]));
    }

    [Fact]
    public void Rows_keep_their_order_and_their_nulls_across_pages_and_row_groups()
    {
        int?[] values = [.. Enumerable.Range(0, 3000).Select(i => i % 7 == 0 ? null : (int?)i)];
        Write([new Column<int?>("a")], [values], groups: 2);

        var rows = Open().Body().ToList();

        Assert.Equal(
            values.Concat(values).Select(value => value is null ? "NA" : $"{value}"), rows.Select(row => row[0]));
        Assert.Equal(6000, rows[^1].Line);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void File_of_100000_columns_is_read_whole()
    {
        var columns = Enumerable.Range(0, 100_000).ToList();
        Write([.. columns.Select(i => new Column<int>($"v{i}"))], [.. columns.Select(i => new[] { i, -i })]);

        var source = Open();

        Assert.Equal(columns.Select(i => $"v{i}"), source.Header!.Cells);
        Assert.Equal(columns.Select(i => $"{-i}"), source.Body().Last().Cells);
    }

    [Fact]
    public void Stop_ends_the_first_reading_but_not_the_one_that_feeds_the_filter()
    {
        Write([new Column<int>("a")], [[1, 2]]);
        using var stop = new CancellationTokenSource();
        var unread = Open(stop: stop);
        var read = Open(stop: stop);
        Assert.Equal(2, read.Body().Count());

        stop.Cancel();

        Assert.Throws<OperationCanceledException>(() => unread.Body().First());
        Assert.Equal(2, read.Body().Count());
    }

    [Fact]
    public void File_with_too_many_columns_is_refused()
    {
        Write([new Column<int>("a"), new Column<int>("b")], [[1], [2]]);

        var refusal = Assert.Throws<BadInputException>(() => Open(new TableHints { MaxColumns = 1 }));

        Assert.Contains("y.parquet: the file has more than 1 columns", refusal.Message, StringComparison.Ordinal);
    }

    private RowSource Open(TableHints? hints = null, CancellationTokenSource? stop = null)
    {
        using var bytes = File.OpenRead(_bench["y.parquet"]);
        return ParquetSource.OrText("y.parquet", bytes, hints ?? new TableHints(), stop?.Token ?? default);
    }

    private void Write<T>(Column[] columns, T[][] values, int groups = 1)
    {
        using var builder = new WriterPropertiesBuilder();
        using var properties = builder.DataPagesize(100).WriteBatchSize(100).DisableDictionary().Build();
        using var file = new ParquetFileWriter(_bench["y.parquet"], columns, properties);
        for (var i = 0; i < groups; i++)
        {
            using var group = file.AppendRowGroup();
            foreach (var column in values)
            {
                using var writer = group.NextColumn().LogicalWriter<T>(bufferLength: 100);
                writer.WriteBatch(column);
            }
        }

        file.Close();
    }
}
