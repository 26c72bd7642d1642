using EnSweep.Input;
using EnSweep.Programs;
using EnSweep.Storage.Tables;
using EnSweep.Storage.Tests.Support;

namespace EnSweep.Storage.Tests.Queries;

public sealed class ResultsDatabaseTests
{
    [Theory]
    [InlineData("it's'); drop view runs; --", "other")]
    [InlineData("fig[12]", "fig1")]
    [InlineData("fig*", "fig1")]
    [InlineData("**", "fig1")]
    [InlineData("fig?", "fig1")]
    [InlineData("{a,b} $HOME %20 \"ü\"", "a")]
    [InlineData("back\\slash", "back/slash")]
    [InlineData("back\\slash*", "back/slash1")]
    [InlineData("q=0.5", "other")]
    public void A_folders_name_stays_text(string name, string decoy)
    {
        Assert.SkipWhen(name.AsSpan().ContainsAny(Path.GetInvalidFileNameChars()), "This system forbids the name.");
        using var folder = new ResultsFolder(name);
        Publish(folder.Root, rmse: 0.25);
        Publish(Path.Combine(Path.GetDirectoryName(folder.Root)!, decoy), rmse: 0.75);

        Assert.Equal([0.01, 0.25, folder.Root], Assert.Single(folder.Query("select q, rmse, folder from runs")));
    }

    [Fact]
    public void Several_folders_are_one_table_with_the_columns_of_all_and_each_row_once()
    {
        using ResultsFolder first = new(), second = new();
        Publish(first.Root, rmse: 0.25);
        var own = Synthetic.Sweep("grid: {method: mine, inflation: 1}")
            .BindAll([new("mine", "1", 0) { Role = Role.Method, Parameters = [new("u", 3)] }]);
        TableFiles.Write(second.Root, own, own.Attempts(_ => 0.75));

        var rows = first.Query("select folder, rmse, param_u from best order by rmse", second.Root + "/", first.Root);

        Assert.Equal([[first.Root, 0.25, null], [second.Root, 0.75, 3.0]], rows);
    }

    [Theory]
    [InlineData("selec 1", "syntax error")]
    [InlineData("select rsme from best", "rmse")]
    [InlineData("select method::int from runs", "Conversion Error")]
    [InlineData("select 1; select * from nothing", "nothing")]
    [InlineData(" ", "empty")]
    public void Bad_SQL_is_bad_input_with_the_reason(string sql, string reason)
    {
        using var folder = new ResultsFolder();
        Publish(folder.Root, rmse: 0.25);

        Assert.Contains(reason, Assert.Throws<BadInputException>(() => folder.Query(sql)).Message);
    }

    [Fact]
    public void Extensions_are_never_fetched()
    {
        using var folder = new ResultsFolder();
        Publish(folder.Root, rmse: 0.25);

        var settings = Assert.Single(folder.Query("""
            select current_setting('autoinstall_known_extensions'), current_setting('autoload_known_extensions'),
                current_setting('custom_extension_repository') like '/%'
            """));

        Assert.Equal([false, false, true], settings);
    }

    [Fact]
    public void Column_that_an_old_folder_lacks_is_null_and_has_its_type()
    {
        using var folder = new ResultsFolder("old");
        using var today = new ResultsFolder();
        Publish(today.Root, rmse: 0.25);
        Directory.CreateDirectory(folder.Root);
        foreach (var table in (string[])["runs", "best"])
            today.Query($"copy (select * exclude (crps, lag, label) from {table}) to '{folder[table]}.parquet'");

        foreach (var table in (string[])["runs", "best"])
        {
            Assert.Equal(
                [0.25, null, null, null, "DOUBLE", "INTEGER"],
                Assert.Single(folder.Query($"select rmse, crps, lag, label, typeof(crps), typeof(lag) from {table}")));
        }
    }

    [Fact]
    public void Join_written_for_release_0_2_0_still_finds_the_columns_of_runs()
    {
        using var folder = new ResultsFolder();
        var sweep = Synthetic.Sweep("grid: {method: ienkf-q, inflation: [1, 2]}");
        TableFiles.Write(folder.Root, sweep, sweep.Attempts(run => run.Inflation));

        var rows =
            folder.Query("select count(distinct run_id), max(rmse_forecast) from best join runs using (cell_id)");

        Assert.Equal([2L, 4.0], Assert.Single(rows));
    }

    [Fact]
    public void Every_type_of_DuckDB_can_be_read_at_its_extremes()
    {
        using var folder = new ResultsFolder();
        Publish(folder.Root, rmse: 0.25);

        var rows = folder.Query("from test_all_types()");

        var nulls = folder.Query("select columns(*) is null from test_all_types()");
        Assert.Equal(nulls, rows.Select(row => row.Select(value => (object?)(value is null)).ToArray()));
    }

    [Theory]
    [InlineData("interval 14 month", "1 year 2 months")]
    [InlineData("'infinity'::date", "infinity")]
    [InlineData("[[1, null], []]", "[[1, NULL], []]")]
    [InlineData("{'a': [0.5, null]}", "{'a': [0.5, NULL]}")]
    [InlineData("union_value(n := 2)", "2")]
    [InlineData("1::variant", "1")]
    [InlineData("1234567890123456789012345678.0123456789", "1234567890123456789012345678.0123456789")]
    public void Value_that_dotnet_cannot_hold_comes_as_text(string value, string text)
    {
        using var folder = new ResultsFolder();
        Publish(folder.Root, rmse: 0.25);

        Assert.Equal([0.25, text], Assert.Single(folder.Query($"select rmse, {value} from best -- the end")));
    }

    [Fact]
    public void Only_a_semicolon_outside_text_and_comments_ends_a_statement()
    {
        using var folder = new ResultsFolder();
        Publish(folder.Root, rmse: 0.25);

        var rows = folder.Query("""
            create macro twice(x) as 2 * x;; select 'it''s;' as ";" -- a; b
            ; /* ; */ select $a$;$a$ || e'\';'; select twice(2); -- nothing follows
            """);

        Assert.Equal([["it's;"], [";';"], [4]], rows);
    }

    [Fact]
    public void Each_query_spills_into_a_folder_of_its_own_and_leaves_nothing()
    {
        using var folder = new ResultsFolder();
        Publish(folder.Root, rmse: 0.25);
        string Spill() => (string)Assert.Single(folder.Query("""
            set memory_limit = '20MB'; set threads = 1;
            create temp table big as select range from range(4000000);
            select distinct parse_dirpath(path) from duckdb_temporary_files()
            """), row => row[0] is string)[0]!;

        string[] spills = [Spill(), Spill()];

        Assert.NotEqual(spills[0], spills[1]);
        Assert.All(spills, spill => Assert.StartsWith(Path.GetTempPath(), spill));
        Assert.DoesNotContain(spills, Path.Exists);
    }

    private static void Publish(string folder, double rmse)
    {
        var sweep = Synthetic.Sweep("grid: {method: ienkf-q, inflation: 1}");
        TableFiles.Write(folder, sweep, sweep.Attempts(_ => rmse));
    }
}
