using EnSweep.EndToEnd.Tests.Support;
using static EnSweep.EndToEnd.Tests.Support.EnSweepProcess;

namespace EnSweep.EndToEnd.Tests.Run;

/// <summary>The folders under tests/stored were written by a release. Never write them again.</summary>
public sealed class StoredFolderTests : IDisposable
{
    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Folder_of_format_1_keeps_its_result_and_goes_on_from_its_checkpoint()
    {
        await Finish("format-1", "--tuning", "exhaustive");

        Assert.Equal(
            ["run_id,status", "f8fe71d0a1c4efd6,completed", "a6a6882d347cbb59,completed"],
            await QueryAsync(_folder.Root, "select run_id, status from runs order by inflation"));
        Assert.Equal(
            ["rmse,cpu_seconds", "0.3160164737295894,0.059811428"],
            await QueryAsync(_folder.Root, "select rmse, cpu_seconds from runs where inflation = 1.02"));
    }

    /// <summary>The last run stood at cycle 27,611.</summary>
    [Fact]
    public async Task Race_that_kill_9_cut_short_in_release_0_1_0_ends_within_its_error_of_what_that_gave()
    {
        await Finish("0.1.0-killed-race");

        await AssertEndOfTheKilledRaceAsync(_folder.Root);
        Assert.Equal(
            ["pruned", "8"],
            await QueryAsync(_folder.Root, "select count(*) as pruned from runs where status = 'pruned'"));
    }

    /// <summary>With one iteration, release 0.1.0 had errors near 5, and left a checkpoint of such a run.</summary>
    [Fact]
    public async Task Rows_that_release_0_1_0_got_wrong_stay_in_runs_and_count_nowhere_else()
    {
        const string Note = "warning: release 0.1.0 stored 4 row(s) here";
        const string OldRows = "select run_id, status, rmse from runs where engine = '0.1.0' order by run_id";
        Copy("0.1.0-one-iteration");
        var (ledger, before) = (File.ReadAllBytes(_folder["ledger.sqlite"]), await QueryAsync(_folder.Root, OldRows));

        Assert.Contains(Note, (await RunAsync("query", _folder.Root, "from best")).Errors);
        Assert.Contains(Note, (await RunAsync("report", _folder.Root)).Errors);
        Assert.Equal(2, File.ReadAllText(_folder["report.html"]).Split("not run yet").Length - 1);
        Assert.Equal(ledger, File.ReadAllBytes(_folder["ledger.sqlite"]));

        var run = await RunAsync("run", _folder["sweep.yaml"], "--out", _folder.Root);

        Assert.DoesNotMatch(@" [1-9]\.\d{4} ", run.Succeeded());
        Assert.Contains(Note, run.Errors);
        Assert.Equal(before, await QueryAsync(_folder.Root, OldRows));
        Assert.Equal(
            ["cells,revised,tracking", "4,2,4"],
            await QueryAsync(
                _folder.Root,
                "select count(*) cells, count(revision) revised, count(*) filter (rmse < 0.5) tracking from best"));
    }

    /// <summary>Release 0.1.0 ends the last run with an RMSE of 0.54947, and rounds its analyses differently.</summary>
    internal static async Task AssertEndOfTheKilledRaceAsync(string folder)
    {
        Assert.Equal(
            ["run_id,rmse", "2c0400e8495b7642,0.4840373854054249", "63d802769fa69b81,0.4211234007171267"],
            await QueryAsync(folder, "select run_id, rmse from runs where rmse > 0 and engine = '0.1.0' order by 1"));
        Assert.Equal(
            ["run_id,agrees", "efaac860525dbf71,true"],
            await QueryAsync(
                folder, "select run_id, abs(rmse - 0.54947) < rmse_se / 2 as agrees from runs where engine > '0.1.0'"));
    }

    private void Copy(string stored)
    {
        foreach (var file in Directory.GetFiles(Path.Combine(Machine.Repository, "tests/stored", stored)))
            File.Copy(file, _folder[Path.GetFileName(file)]);
    }

    private async Task Finish(string stored, params string[] flags)
    {
        Copy(stored);
        (await RunAsync(["run", _folder["sweep.yaml"], "--out", _folder.Root, .. flags])).Succeeded();
    }
}
