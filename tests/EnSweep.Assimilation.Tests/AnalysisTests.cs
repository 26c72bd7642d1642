using EnSweep.Filters;
using ParquetSharp;
using static EnSweep.Assimilation.Tests.Workbench;

namespace EnSweep.Assimilation.Tests;

public sealed class AnalysisTests : IDisposable
{
    private readonly Workbench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void Columns_hold_what_the_library_gives_for_the_rows_own_time()
    {
        var ensemble = new Ensemble(Size, Members.Length);
        for (var i = 0; i < Size * Members.Length; i++)
            ensemble[i % Size, i / Size] = Members[i / Size][i % Size];
        var system = new StateSpace(
            new Lorenz96(Size, 8, 0.05),
            2,
            Covariance.ScaledIdentity(Size, 0.1),
            new StridedObservations(Size, 2, 0),
            Covariance.ScaledIdentity(3, 0.5));
        var filter = new Filter(system, Members.Length, new FilterOptions { Method = Method.IenkfQ });
        double[][] observed = [[0.5, 2.5, 4.5], [1.5, double.NaN, 3.5]];
        double[] forecast = new double[2 * Size], analysis = [.. forecast], spread = [.. forecast];
        var smoothed = new double[Size];
        for (var k = 0; k < 2; k++)
        {
            filter.Assimilate(ensemble, observed[k]);
            filter.GetForecastMean(forecast.AsSpan(k * Size, Size));
            filter.GetAnalysisMean(analysis.AsSpan(k * Size, Size));
            filter.GetAnalysisSpread(spread.AsSpan(k * Size, Size));
        }

        filter.GetSmoothedMean(smoothed);

        _bench.Assimilate("method: ienkf-q\nT: 2\nq: 0.05\nobs_stride: 2\nobs_variance: 0.5", Csv(observed));

        Assert.Equal([1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2], _bench.Column<int?>("cycle"));
        Assert.Equal([1, 2, 3, 4, 5, 6, 1, 2, 3, 4, 5, 6], _bench.Column<int?>("variable"));
        Assert.Equal(
            [0.5, null, 2.5, null, 4.5, null, 1.5, null, null, null, 3.5, null], _bench.Column<double?>("observation"));
        Assert.Equal(forecast.Cast<double?>(), _bench.Column<double?>("forecast"));
        Assert.Equal(analysis.Cast<double?>(), _bench.Column<double?>("analysis"));
        Assert.Equal(spread.Cast<double?>(), _bench.Column<double?>("spread"));
        Assert.Equal([.. smoothed, .. new double?[Size]], _bench.Column<double?>("smoothed"));
        Assert.All(_bench.Column<double?>("time"), time => Assert.Null(time));
    }

    [Fact]
    public void Going_on_in_the_same_folder_keeps_the_first_part()
    {
        const string filter = "method: ienkf-q\nrotate: true\ninflation: 1.1";
        var whole = _bench.Assimilate(filter, Csv(Observations), folder: "whole");

        var first = _bench.Assimilate(filter, Csv(Observations[..4]));
        var second = _bench.Assimilate(filter, Csv(Observations[4..]), ensemble: "out/ensemble.csv");

        Assert.Equal(whole, second);
        Assert.Equal(first, File.ReadAllText(_bench["out/ensemble-4.csv"]));
        Assert.Equal([5, 6], _bench.Column<int?>("cycle").Distinct());
        Assert.Equal(
            _bench.Column<double?>("analysis", "whole/analysis.parquet"),
            [.. _bench.Column<double?>("analysis", "out/analysis-4.parquet"), .. _bench.Column<double?>("analysis")]);
    }

    [Theory]
    [InlineData("enkf-rand")]
    [InlineData("enkf-det")]
    [InlineData("ienkf-rand")]
    [InlineData("ienkf-det")]
    [InlineData("ienkf-q")]
    [InlineData("local-ienkf-q")]
    [InlineData("denkf")]
    [InlineData("pf")]
    public void Missing_columns_give_the_result_of_an_operator_without_them(string method)
    {
        _bench.Assimilate(
            $"method: {method}\nobs_stride: 2",
            Csv(Observations.Select(y => new[] { y[0], y[2], y[4] })),
            folder: "strided");

        _bench.Assimilate(
            $"method: {method}", string.Concat(Observations.Select(y => $"{y[0]},,{y[2]},NA,{y[4]},NaN\n")));

        _bench.AssertColumn("analysis", _bench.Column<double?>("analysis", "strided/analysis.parquet"), within: 1e-8);
    }

    [Fact]
    public void Times_are_carried_through_as_numbers_or_as_they_were_written()
    {
        _bench.Assimilate("method: enkf-det\nobs_stride: 6", "Zeit;y\n0,25;1,5\n0,5;2,5\n");
        Assert.Equal([0.25, 0.5], _bench.Column<double?>("time").Distinct());

        _bench.Assimilate("method: enkf-det\nobs_stride: 6", "date,y\n01/02/2024,1.5\n02/02/2024,2.5\n");
        Assert.Equal(["01/02/2024", "02/02/2024"], _bench.Column<string>("time").Distinct());
    }

    [Fact]
    public void Parquet_input_gives_the_same_bits_as_text()
    {
        double[][] observed =
            [.. Observations.Select((y, k) => y.Select((value, i) => i == k ? double.NaN : value).ToArray())];
        var fromText = _bench.Assimilate("method: ienkf-q", Csv(observed), folder: "text");
        WriteParquet("y[1].parquet", observed, withDates: true);
        WriteParquet("e.parquet", Members, withDates: false);

        using var job = _bench.Prepare("method: ienkf-q", "y[1].parquet", "e.parquet");
        job.Run(() => { });

        Assert.Equal(fromText.Split('\n')[1..], File.ReadAllText(job.EnsemblePath).Split('\n')[1..]);
        Assert.Equal("2024-01-01 00:00:00", _bench.Column<string>("time")[0]);
    }

    [Fact]
    public void Cycles_before_a_divergence_are_kept_with_their_ensemble()
    {
        var good = _bench.Assimilate("method: enkf-det", Csv(Observations[..2]), folder: "good");
        _bench.Write("y.csv", Csv([.. Observations[..2], [1e200, 0, 0, 0, 0, 0], Observations[3]]));

        using var job = _bench.Prepare("method: enkf-det", "y.csv");
        job.Run(() => { });

        Assert.Matches("diverged.*y.csv:3: 1e.200 in 'x1'.*'missing'", job.Failure);
        Assert.EndsWith("y.csv:3", job.PlaceReached, StringComparison.Ordinal);
        Assert.Equal([1, 2], _bench.Column<int?>("cycle").Distinct());
        Assert.Equal(good, File.ReadAllText(job.EnsemblePath));
    }

    [Fact]
    public void Interrupted_call_leaves_an_ensemble_to_go_on_from()
    {
        var whole = _bench.Assimilate("method: enkf-rand", Csv(Observations), folder: "whole");
        using var stop = new CancellationTokenSource();
        using var job = _bench.Prepare("method: enkf-rand", "y.csv", stop: stop.Token);

        job.Run(afterCycle: stop.Cancel);

        Assert.InRange(job.CyclesDone, 1, Observations.Length - 1);
        Assert.Equal(
            whole,
            _bench.Assimilate(
                "method: enkf-rand", Csv(Observations[(int)job.CyclesDone..]), "out/ensemble.csv", "rest"));
    }

    /// <summary>
    /// As pandas writes a frame with a date index: that column comes last, and NaN may be null or not.
    /// </summary>
    private void WriteParquet(string name, double[][] rows, bool withDates)
    {
        Column[] values = [.. Enumerable.Range(0, Size).Select(i => new Column<double?>($"{i}"))];
        var index = new Column<DateTime>("__index_level_0__", LogicalType.Timestamp(false, TimeUnit.Micros));
        using var file = new ParquetFileWriter(_bench[name], withDates ? [.. values, index] : values);
        using var group = file.AppendRowGroup();
        for (var i = 0; i < Size; i++)
        {
            using var column = group.NextColumn().LogicalWriter<double?>();
            column.WriteBatch(
                rows.Select(row => double.IsNaN(row[i]) && i % 2 == 0 ? null : (double?)row[i]).ToArray());
        }

        if (withDates)
        {
            using var dates = group.NextColumn().LogicalWriter<DateTime>();
            dates.WriteBatch(rows.Select((_, k) => new DateTime(2024, 1, 1 + k)).ToArray());
        }

        file.Close();
    }
}
