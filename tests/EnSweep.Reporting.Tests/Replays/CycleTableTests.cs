using EnSweep.Input;
using EnSweep.Reporting.Replays;
using EnSweep.Storage.Tests.Support;
using ParquetSharp;

namespace EnSweep.Reporting.Tests.Replays;

public sealed class CycleTableTests : IDisposable
{
    private readonly ResultsFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Rows_leave_memory_in_groups_and_read_back_in_Arrow()
    {
        using (var table = new CycleTable(_folder["t.parquet"], ["x"], cycles: 40_002))
        {
            for (var cycle = 1; cycle <= 40_001; cycle++)
                table.Add(cycle / 3.0);
            table.Add([]);
            table.Commit();
        }

        using var arrow = new ParquetFileReader(_folder["t.parquet"]);
        using var last = arrow.RowGroup(arrow.FileMetaData.NumRowGroups - 1);
        Assert.Equal(3, arrow.FileMetaData.NumRowGroups);
        Assert.Equal([40_001, 40_002], last.Column(0).LogicalReader<int>().ReadAll(2));
        Assert.Equal([40_001 / 3.0, null], last.Column(1).LogicalReader<double?>().ReadAll(2));
    }

    [Fact]
    public void Table_that_is_not_committed_leaves_nothing()
    {
        using (var table = new CycleTable(_folder["t.parquet"], ["x"], cycles: 1))
            table.Add(1);

        Assert.Empty(_folder.FilesIn(""));
    }

    [Fact]
    public void Table_past_the_limit_is_refused_at_once()
    {
        string[] names = [.. Enumerable.Range(1, 10_000).Select(i => $"x{i}")];

        var refusal = Assert.Throws<BadInputException>(() => new CycleTable(_folder["t.parquet"], names, 100_000));

        Assert.Contains("10,000 columns is limited to 8,380 cycles", refusal.Message);
    }
}
