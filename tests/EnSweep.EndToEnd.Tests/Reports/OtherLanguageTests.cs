using System.Globalization;
using System.Text.RegularExpressions;
using EnSweep.EndToEnd.Tests.Own;
using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Reports;

/// <summary>The manual's lines, on the Parquet of a short <c>quick</c>.</summary>
[Trait("Tier", "Slow")]
public sealed class OtherLanguageTests
{
    [Fact]
    public async Task The_pandas_lines_give_the_table_that_SQL_gives()
    {
        var python = await Python.With("pandas", "pyarrow");
        var lines = Python.Block("results.md", "python").TrimEnd().Split('\n');

        await AssertPrintsTheBestAsync(python, "-c", string.Join('\n', [.. lines[..^1], $"print({lines[^1]})"]));
    }

    [Fact]
    public async Task The_R_lines_give_the_table_that_SQL_gives()
    {
        var r = Machine.Require("Rscript");
        Assert.SkipUnless(Tool.Run(r, "-e", "cat(requireNamespace('arrow'))") == "TRUE", "Needs R's package arrow.");

        await AssertPrintsTheBestAsync(r, "-e", Python.Block("results.md", "r").ReplaceLineEndings(";"));
    }

    private static async Task AssertPrintsTheBestAsync(params string[] command)
    {
        using var scratch = new Scratch();
        var folder = scratch["results/quick"];
        (await InProcess.RunAsync("run", "quick", "--cycles", "20", "--spinup", "0", "--out", folder)).Succeeded();
        var expected = await EnSweepProcess.QueryAsync(
            folder, "select rmse from best where q = 0.01 and m = 20 order by T, method");

        var printed = (await EnSweepProcess.RunProgramAsync(command, scratch.Root)).Succeeded();

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
        Assert.Equal(1 + 15, expected.Length);
        Assert.Equal(
            expected[1..].Select(Number),
            Regex.Matches(printed, @"\d\.\d+").Select(match => Number(match.Value)),
            (x, y) => Math.Abs(x - y) < 1e-6);
    }
}
