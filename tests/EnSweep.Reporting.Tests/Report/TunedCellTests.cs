using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Reporting.Figures;
using EnSweep.Storage.Cells;
using EnSweep.Storage.Tables;
using EnSweep.Storage.Tests.Support;

namespace EnSweep.Reporting.Tests.Report;

public sealed class TunedCellTests : IDisposable
{
    private const string Grid =
        "grid: {method: [etkf, letkf], inflation: [1, 1.1, 1.2], localization: [2, 4, 8], seed: [1, 2]}";

    private static readonly Sweep Both = Synthetic.Sweep($"tune: [inflation, localization]\n{Grid}");

    private readonly ResultsFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Table_and_report_give_each_winner_and_name_the_range_that_was_too_short()
    {
        var table = new CellTables(Both.Results(Bowl)).Best();
        ReportFiles.Write(_folder.Root, Both, Both.Attempts(Bowl));

        Assert.Equal(
            ["method", "inflation", "localization", "rmse", "rmse_se", "note"], table.Columns.Select(c => c.Heading));
        Assert.Equal(
            ["etkf|1.1|-|1.5000|0.0007|", "letkf|1.1|8|0.6250|0.0007|localization at top of range"],
            table.Rows.Select(row => string.Join('|', row)));
        Assert.Contains("In 1 of 2 cells the largest localization won", File.ReadAllText(_folder["report.html"]));
    }

    [Fact]
    public void Best_holds_each_winner_in_its_column_and_follows_the_latest_sweep()
    {
        const string Winners = """
            select string_agg(concat_ws(' ', b.method, b.inflation, b.localization, size), ', ' order by b.rmse)
            from best b join (select cell_id, count(*) as size from runs group by 1) using (cell_id)
            """;

        TableFiles.Write(_folder.Root, Both, Both.Attempts(Bowl));
        Assert.Equal("letkf 1.1 8.0 18, etkf 1.1 6", _folder.Query(Winners)[0][0]);

        TableFiles.Write(_folder.Root, Synthetic.Sweep(Grid), Both.Attempts(Bowl));
        Assert.Equal("letkf 1.1 8.0 6, letkf 1.1 4.0 6, letkf 1.1 2.0 6, etkf 1.1 6", _folder.Query(Winners)[0][0]);

        TableFiles.Write(_folder.Root, Both, Both.Attempts(_ => null));
        Assert.Empty(_folder.Query("from best where inflation is not null or localization is not null"));
    }

    [Fact]
    public void Each_tuned_parameter_gets_a_figure_of_the_best_over_the_others()
    {
        var charts = ChartPlan.For(Both.Results(Bowl)).Charts;

        Assert.Equal(
            ["rmse-inflation", "rmse-localization", "rmse-inflation-localization-1", "rmse-inflation-localization-2"],
            charts.Select(chart => chart.Name));
        Assert.EndsWith("best localization", charts[0].Setting);
        Assert.Equal(
            [(null, 1.5), (2.0, 1), (4.0, 0.75), (8.0, 0.625)],
            charts[1].Points.Select(point => (point.X, point.Result!.Rmse)));
    }

    [Theory]
    [InlineData("letkf", "localization", "[4, inf]", -1, "")]
    [InlineData("letkf", "localization", "[4, inf]", 1, "localization at bottom of range")]
    [InlineData("enks", "lag", "[1, 2]", 1, "")]
    [InlineData("enks", "lag", "[1, 2]", -1, "lag at top of range")]
    [InlineData("pf", "jitter", "[0, 1]", 1, "")]
    public void End_of_a_range_is_noted_where_there_is_more_to_try(
        string method, string key, string values, int slope, string note)
    {
        var sweep = Synthetic.Sweep($"tune: {key}\ngrid: {{method: {method}, inflation: 1, {key}: {values}}}");

        var results = new SweepResults(sweep, sweep.Runs().Select((run, i) => run.Completed(2 + (slope * i))));

        Assert.Equal(note, string.Concat(results.Cells.Single().Notes()));
    }

    private static double? Bowl(RunSpec run) =>
        0.5 + Math.Abs(run.Get(Catalog.Inflation) - 1.1) + (1 / (run[Catalog.Localization] as double? ?? 1));
}
