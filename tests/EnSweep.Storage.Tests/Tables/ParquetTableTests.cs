using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Storage.Tables;
using EnSweep.Storage.Tests.Support;
using ParquetSharp;

namespace EnSweep.Storage.Tests.Tables;

/// <summary>The tables as two independent readers see them: DuckDB, and Arrow's, which pandas and R use.</summary>
public sealed class ParquetTableTests : IDisposable
{
    private const string OfCell = "method VARCHAR, T INTEGER, q DOUBLE, m INTEGER";

    private const string OfSystem = "model VARCHAR, n INTEGER, forcing DOUBLE, dt DOUBLE, noise VARCHAR, "
        + "obs_variance DOUBLE, obs_stride INTEGER, obs_square DOUBLE, rotate BOOLEAN, tolerance DOUBLE, "
        + "max_iterations INTEGER, variant VARCHAR, epsilon DOUBLE, mq VARCHAR, r_correction BOOLEAN, "
        + "localization DOUBLE, advection DOUBLE, model_version VARCHAR, noise_hash VARCHAR, "
        + "cycles INTEGER, spinup INTEGER";

    private readonly ResultsFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("runs", $"run_id VARCHAR, {OfCell}, inflation DOUBLE, seed INTEGER, {OfSystem}, attempt INTEGER, "
        + "status VARCHAR, reason VARCHAR, cycles_completed INTEGER, rmse DOUBLE, rmse_se DOUBLE, "
        + "rmse_forecast DOUBLE, "
        + "rmse_smoothed DOUBLE, spread DOUBLE, iterations DOUBLE, cpu_seconds DOUBLE, node VARCHAR, engine VARCHAR, "
        + "cell_id VARCHAR")]
    [InlineData("best", $"{OfCell}, {OfSystem}, inflation DOUBLE, rmse DOUBLE, rmse_se DOUBLE, "
        + "diverged_attempts INTEGER, seeds INTEGER, cell_id VARCHAR")]
    public void A_table_without_rows_starts_with_the_columns_of_0_1_0_in_their_places(string table, string columns)
    {
        TableFiles.Write(_folder.Root, Synthetic.Sweep("grid: {method: ienkf-q}"), []);

        var all = _folder.Query($"describe {table}").Select(row => $"{row[0]} {row[1]}").ToList();
        Assert.StartsWith($"{columns}, ", string.Join(", ", all));
        Assert.Contains("lag INTEGER", all);
        Assert.Empty(_folder.Query($"from {table}"));
        using var arrow = new ParquetFileReader(_folder[$"{table}.parquet"]);
        Assert.Equal(0, arrow.FileMetaData.NumRows);
        Assert.Equal(all.Count, arrow.FileMetaData.NumColumns);
        Assert.Equal("1", arrow.FileMetaData.KeyValueMetadata["ensweep.format"]);
    }

    [Fact]
    public void Every_attempt_is_a_row_with_nulls_where_nothing_applies()
    {
        var sweep = Synthetic.Sweep(
            "cycles: 90\nspinup: 10\ngrid: {method: [enkf-det, ienkf-q], T: 3, inflation: 1.1}");
        var runs = sweep.Runs().ToList();
        TableFiles.Write(_folder.Root, sweep, [
            runs[1].Completed(0.25, attempt: 2),
            runs[0].Stopped(AttemptStatus.Failed, reason: "größer \"als\"\n∞"),
            runs[1].Stopped(AttemptStatus.Diverged),
        ]);

        Assert.Equal<object?[]>(
            [
                ["enkf-det", 3, null, null, 1, "failed", "größer \"als\"\n∞", 7, null, null, null, null, null, 0.25],
                ["ienkf-q", 3, "41", 10, 1, "diverged", "overflow", 7, null, null, null, null, null, 0.25],
                ["ienkf-q", 3, "41", 10, 2, "completed", null, 100, 0.25, 0.001, 0.5, 0.75, 2.5, 1.5],
            ],
            _folder.Query("""
                select method, T, mq, max_iterations, attempt, status, reason, cycles_completed, rmse, rmse_se,
                    rmse_forecast, spread, iterations, cpu_seconds from runs
                """));
        Assert.Equal<object?[]>(
            [["enkf-det", null, null, null, 0, 0], ["ienkf-q", 1.1, 0.25, 0.001, 1, 1]],
            _folder.Query("select method, inflation, rmse, rmse_se, diverged_attempts, seeds from best"));
        Assert.Equal([null, null, 0.25], ReadWithArrow<double?>("rmse"));
        Assert.Equal([null, 10, 10], ReadWithArrow<int?>("max_iterations"));
        Assert.Equal([false, false, false], ReadWithArrow<bool?>("rotate"));
        Assert.Equal(["größer \"als\"\n∞", "overflow", null], ReadWithArrow<string?>("reason"));
    }

    [Fact]
    public void A_NaN_is_written_as_null_and_hides_no_other_row()
    {
        var sweep = Synthetic.Sweep("grid: {method: ienkf-q, T: [1, 2, 3], inflation: 1}");
        TableFiles.Write(_folder.Root, sweep, sweep.Attempts(run => run.Get(Catalog.T) == 1 ? double.NaN : 0.5));

        Assert.Equal([null, 0.5, 0.5], ReadWithArrow<double?>("rmse"));
        Assert.Equal(2, _folder.Query("from runs where rmse < 1").Count);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void Both_readers_find_all_of_100000_rows()
    {
        var sweep = Synthetic.Sweep("""
            restarts: 0
            grid: {method: [enkf-det, ienkf-q], T: {from: 1, to: 500}, seed: {from: 1, to: 100}, inflation: 1}
            """);
        TableFiles.Write(
            _folder.Root, sweep, sweep.Attempts(run => run.Get(Catalog.Seed) > 90 ? null : run.Get(Catalog.T)));

        // 180 completed runs at each T, and 1 + 2 + … + 500 = 125,250.
        Assert.Equal(
            [100_000L, 90_000L, 50_000L, 180.0 * 125_250],
            _folder.Query("select count(distinct run_id), count(rmse), count(variant), sum(rmse) from runs")[0]);
        Assert.Equal(180, _folder.Query("from runs where rmse > 499.5").Count);
        Assert.Equal([1000L, 10_000.0], _folder.Query("select count(*), sum(diverged_attempts)::double from best")[0]);
        Assert.Equal(180.0 * 125_250, ReadWithArrow<double?>("rmse").Sum());
        Assert.Equal(50_000, ReadWithArrow<string?>("variant").Count(variant => variant == "transform"));
    }

    [Fact]
    public void The_tables_keep_earlier_sweeps_apart_by_length()
    {
        var first = Synthetic.Sweep("cycles: 10\ngrid: {method: ienkf-q, inflation: 1}");
        var latest = first with { Cycles = 20 };
        TableFiles.Write(_folder.Root, latest, [.. latest.Attempts(_ => 0.4), .. first.Attempts(_ => 0.3)]);

        Assert.Equal<object?[]>(
            [[10, 0.3], [20, 0.4]],
            _folder.Query("select best.cycles, runs.rmse from best join runs using (cell_id, inflation) order by 1"));
    }

    [Fact]
    public void The_files_do_not_depend_on_the_order_in_which_attempts_ended()
    {
        var sweep = Synthetic.Sweep("grid: {method: [ienkf-q, enkf-det], T: [2, 1], seed: [1, 2, 3]}");
        var attempts = sweep.Attempts(run => run.Get(Catalog.Inflation) > 3 ? null : 0.1 * run.Get(Catalog.Seed));
        byte[] Written()
        {
            TableFiles.Write(_folder.Root, sweep, attempts);
            return [.. File.ReadAllBytes(_folder["runs.parquet"]), .. File.ReadAllBytes(_folder["best.parquet"])];
        }

        var inOrder = Written();
        attempts.Reverse();

        Assert.Equal(inOrder, Written());
        Assert.Equal(["best.parquet", "runs.parquet", "sweep.yaml"], _folder.FilesIn("."));
    }

    [Fact]
    public void A_users_own_sweep_file_in_the_folder_is_not_overwritten()
    {
        const string own = "# My notes\ngrid: {method: ienkf-q}\n";
        Directory.CreateDirectory(_folder.Root);
        File.WriteAllText(_folder["sweep.yaml"], own);

        TableFiles.Write(_folder.Root, Synthetic.Sweep(own), []);

        Assert.Equal(own, File.ReadAllText(_folder["sweep.yaml"]));
        Assert.Equal(15, Synthetic.Sweep(File.ReadAllText(_folder["sweep.resolved.yaml"])).Runs().Count());
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_nothing_else()
    {
        AtomicFile.Write(_folder["table"], "old");

        Assert.Throws<IOException>(() => AtomicFile.Write(_folder["table"], stream =>
        {
            stream.Write("half"u8);
            throw new IOException("No space left on device");
        }));

        Assert.Equal("old", File.ReadAllText(_folder["table"]));
        Assert.Equal(["table"], _folder.FilesIn("."));
    }

    private List<T> ReadWithArrow<T>(string column)
    {
        using var file = new ParquetFileReader(_folder["runs.parquet"]);
        List<T> values = [];
        for (var index = 0; index < file.FileMetaData.NumRowGroups; index++)
        {
            using var group = file.RowGroup(index);
            using var reader = group.Column(file.FileMetaData.Schema.ColumnIndex(column)).LogicalReader<T>();
            values.AddRange(reader.ReadAll((int)group.MetaData.NumRows));
        }

        return values;
    }
}
