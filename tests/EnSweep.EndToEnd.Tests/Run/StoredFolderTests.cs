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

    /// <summary>The last run stood at cycle 27,611. Its RMSE is what release 0.1.0 gave when left to finish.</summary>
    [Fact]
    public async Task Race_that_kill_9_cut_short_in_release_0_1_0_ends_as_it_would_have()
    {
        await Finish("0.1.0-killed-race");

        Assert.Equal(
            [
                "run_id,rmse,engine",
                "2c0400e8495b7642,0.4840373854054249,0.1.0",
                "63d802769fa69b81,0.4211234007171267,0.1.0",
                $"efaac860525dbf71,0.5494663301825831,{Experiments.EngineInfo.Version}",
            ],
            await QueryAsync(_folder.Root, "select run_id, rmse, engine from runs where rmse > 0 order by run_id"));
        Assert.Equal(
            ["pruned", "8"],
            await QueryAsync(_folder.Root, "select count(*) as pruned from runs where status = 'pruned'"));
    }

    private async Task Finish(string stored, params string[] flags)
    {
        foreach (var file in Directory.GetFiles(Path.Combine(Machine.Repository, "tests/stored", stored)))
            File.Copy(file, _folder[Path.GetFileName(file)]);
        (await RunAsync(["run", _folder["sweep.yaml"], "--out", _folder.Root, .. flags])).Succeeded();
    }
}
