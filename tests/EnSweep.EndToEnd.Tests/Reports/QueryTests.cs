using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Reports;

[Collection(nameof(FinishedSweep))]
public sealed class QueryTests(FinishedSweep sweep)
{
    [Fact]
    public async Task The_views_hold_all_that_was_ever_run_in_the_folder() => Assert.Equal(
        ["method,cells,runs", "enkf-det,4,8", "enkf-rand,2,2", "ienkf-q,4,8"],
        await EnSweepProcess.QueryAsync(sweep.Folder, """
            select best.method, count(distinct cell_id) as cells, count(distinct run_id) as runs
            from best join runs using (cell_id) group by all order by 1
            """));

    [Theory]
    [InlineData(
        "0.1::double + 0.2::double, 1e-300::double, -0.5, sum(1), 'inf'::double",
        "0.30000000000000004,1e-300,-0.5,1,inf")]
    [InlineData("null, '', true, 'a,b', 'say \"größer\"'", ",\"\",true,\"a,b\",\"say \"\"größer\"\"\"")]
    [InlineData("'=1+1', '@sum(a1)', '-1.5', '-cmd'", "'=1+1,'@sum(a1),-1.5,'-cmd")]
    [InlineData("[1.5, null], {'a': [1]}, date '2018-04-01'", "\"[1.5, null]\",{a: [1]},2018-04-01")]
    public async Task CSV_keeps_every_digit_and_keeps_text_as_text(string values, string row) =>
        Assert.Equal(row, (await EnSweepProcess.QueryAsync(sweep.Folder, $"select {values}"))[1]);

    [Fact]
    public async Task The_process_prints_all_the_rows_of_a_long_result()
    {
        var outcome = await EnSweepProcess.RunAsync("query", sweep.Folder, "select 'größer' from range(5000)", "--csv");

        Assert.Equal(Enumerable.Repeat("größer", 5000), outcome.Succeeded().TrimEnd().Split('\n').Skip(1));
    }

    [Fact]
    public async Task CSV_of_no_rows_is_its_header() =>
        Assert.Equal(
            ["method,T"], await EnSweepProcess.QueryAsync(sweep.Folder, "select method, T from best where T > 9"));

    [Fact]
    public async Task The_manual_names_every_column_and_its_queries_run()
    {
        var manual = File.ReadAllText(Path.Combine(Machine.Repository, "docs", "results.md"));
        var examples = manual.Split('\n').Where(line => line.StartsWith("ensweep query", StringComparison.Ordinal));

        var columns = await EnSweepProcess.QueryAsync(sweep.Folder, "select column_name from duckdb_columns");
        var results = await EnSweepProcess.QueryAsync(
            sweep.Folder, string.Join(';', examples.Select(line => line.Split('"')[1])));

        Assert.Contains("diverged_attempts", columns);
        Assert.All(columns.Skip(1), column => Assert.Contains($"`{column}`", manual));
        Assert.Contains("method,T,inflation,rmse", results);
    }

    [Fact]
    public async Task Without_the_flag_columns_line_up_and_numbers_are_short()
    {
        var outcome = await InProcess.RunAsync(
            "query",
            sweep.Folder,
            "select distinct method, variant, m / 3 as third from best where m < 20 order by third");

        Assert.Equal("""
            method     variant    third
            enkf-rand  null     3.33333
            enkf-rand  null           5

            """, outcome.Succeeded());
    }

    [Fact]
    public async Task Markdown_of_several_folders_keeps_text_as_text()
    {
        var stored = Directory.GetFiles(
            Path.Combine(Machine.Repository, "tests", "stored"), "best.parquet", SearchOption.AllDirectories)[0];

        var outcome = await InProcess.RunAsync(
            "query",
            sweep.Folder,
            Path.GetDirectoryName(stored)!,
            "select count(distinct folder) as n, 'a|<b>' || chr(10) || '[*]' as my_text, null::int as none from best",
            "--format",
            "markdown");

        Assert.Equal("""
            |   n | my\_text        | none |
            | --: | --------------- | ---: |
            |   2 | a\|\<b\> \[\*\] |      |

            """, outcome.Succeeded());
    }

    [Fact]
    public async Task LaTeX_keeps_text_as_text_and_sets_numbers_as_maths()
    {
        var outcome = await InProcess.RunAsync(
            "query",
            sweep.Folder,
            @"select '[\x{50%}&--~' as a_b, -0.5 as x, 2.5e-7 as y, 'inf'::double as z",
            "--format",
            "latex");

        Assert.Equal("""
            \begin{tabular}{lrrr}
            \hline
            a\_b & x & y & z \\
            \hline
            {[}\textbackslash{}x\{50\%\}\&-{}-\textasciitilde{} & $-0.5$ & $2.5 \times 10^{-7}$ & $\infty$ \\
            \hline
            \end{tabular}

            """, outcome.Succeeded());
    }

    [Theory]
    [InlineData("", "select rsme from best", "Referenced column \"rsme\" not found")]
    [InlineData("figures", "from best", "there is no runs.parquet here")]
    public async Task Bad_input_gets_exit_code_2_and_a_message(string subfolder, string sql, string message)
    {
        var outcome = await InProcess.RunAsync("query", Path.Combine(sweep.Folder, subfolder), sql);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(message, outcome.Errors);
        Assert.DoesNotContain("   at ", outcome.Errors);
    }
}
