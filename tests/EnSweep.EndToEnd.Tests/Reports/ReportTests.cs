using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Reports;

[Collection(nameof(FinishedSweep))]
public sealed class ReportTests(FinishedSweep sweep)
{
    private static readonly string[] Drawn =
        ["figures/latest.png", "figures/latest.svg", "figures/latest.pdf", "report.html"];

    [Fact]
    public async Task The_printed_table_is_the_latest_sweeps_best_inflations_as_SQL_finds_them()
    {
        var expected = await EnSweepProcess.QueryAsync(sweep.Folder, """
            select T, m, method, arg_min(inflation, rmse) as inflation, printf('%.4f', min(rmse)) as rmse
            from runs where method <> 'enkf-rand' group by all order by all
            """);

        var printed = sweep.Latest.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => string.Join(',', line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Take(5)));

        Assert.Equal(expected, printed);
    }

    [Fact]
    public void Only_the_latest_sweeps_figures_remain() => Assert.Equal(
        ["latest.png", "latest.svg"],
        Directory.GetFiles(Path.Combine(sweep.Folder, "figures"), "*.??g").Select(Path.GetFileName).Order());

    [Fact]
    public Task Report_redraws_the_same_files_from_the_ledger() => AssertRedrawsTheSameAsync([]);

    [Fact]
    public Task A_machine_without_fonts_draws_the_same_files()
    {
        Machine.RequireLinuxRoot();

        // The empty folder hides the fonts from this one process, in a mount namespace of its own.
        return AssertRedrawsTheSameAsync([
            Machine.Require("unshare"), "--mount", "sh", "-ec",
            "[ ! -d /usr/share/fonts ] || mount -t tmpfs none /usr/share/fonts; exec \"$@\"", "sh",
        ]);
    }

    [Fact]
    public async Task Report_refuses_a_folder_without_results_and_writes_nothing()
    {
        using var scratch = new Scratch();

        var outcome = await InProcess.RunAsync("report", scratch.Root);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("not a results folder", outcome.Errors);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Root));
    }

    private async Task AssertRedrawsTheSameAsync(string[] wrapper)
    {
        var files = Array.ConvertAll(Drawn, file => Path.Combine(sweep.Folder, file));
        var before = Array.ConvertAll(files, File.ReadAllBytes);
        Array.ForEach(files, File.Delete);

        var outcome = await EnSweepProcess.RunProgramAsync(
            [.. wrapper, .. EnSweepProcess.CommandLine, "report", sweep.Folder]);

        Assert.Equal((files[^1] + "\n", ""), (outcome.Succeeded(), outcome.Errors));
        Assert.Equal(before, Array.ConvertAll(files, File.ReadAllBytes));
    }
}
