using EnSweep.EndToEnd.Tests.Support;
using static EnSweep.EndToEnd.Tests.Support.EnSweepProcess;

namespace EnSweep.EndToEnd.Tests.Run;

/// <summary>The folders under tests/stored were written by a release. Never write them again.</summary>
public class StoredFolderTests
{
    [Fact]
    public async Task Folder_of_format_1_keeps_its_result_and_goes_on_from_its_checkpoint()
    {
        using var folder = new Scratch();
        foreach (var file in Directory.GetFiles(Path.Combine(Machine.Repository, "tests/stored/format-1")))
            File.Copy(file, folder[Path.GetFileName(file)]);

        (await RunAsync("run", folder["sweep.yaml"], "--out", folder.Root, "--tuning", "exhaustive")).Succeeded();

        Assert.Equal(
            ["run_id,status", "f8fe71d0a1c4efd6,completed", "a6a6882d347cbb59,completed"],
            await QueryAsync(folder.Root, "select run_id, status from runs order by inflation"));
        Assert.Equal(
            ["rmse,cpu_seconds", "0.3160164737295894,0.059811428"],
            await QueryAsync(folder.Root, "select rmse, cpu_seconds from runs where inflation = 1.02"));
    }
}
