using EnSweep.Input;
using EnSweep.Programs;
using EnSweep.Storage.Tables;
using EnSweep.Storage.Tests.Support;

namespace EnSweep.Storage.Tests.Tables;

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

    private static void Publish(string folder, double rmse)
    {
        var sweep = Synthetic.Sweep("grid: {method: ienkf-q, inflation: 1}");
        TableFiles.Write(folder, sweep, sweep.Attempts(_ => rmse));
    }
}
