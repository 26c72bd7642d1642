using System.Globalization;
using EnSweep.EndToEnd.Tests.Support;
using EnSweep.Server.Api;
using static EnSweep.EndToEnd.Tests.Support.EnSweepProcess;

namespace EnSweep.EndToEnd.Tests.Reports;

/// <summary>A sweep that tunes by a score of its own, from the file to the tables and to a download of them.</summary>
public sealed class TunedScoreTests : IDisposable
{
    private const string Sweep = """
        cycles: 3000
        spinup: 250
        tuning: race
        scores: {groups: {Süd-1: 1-4}, ranks: true}
        tune_by: rmse_Süd-1
        grid: {method: [etkf, denkf], n: 8, m: 9, inflation: [1.05, 1.1, 2]}
        """;

    private readonly Scratch _scratch = new();

    private string Folder => _scratch["results"];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Race_tables_comparison_and_replay_follow_it_and_so_does_a_download()
    {
        File.WriteAllText(_scratch["coast.yaml"], Sweep);
        var printed = (await InProcess.RunAsync("run", _scratch["coast.yaml"], "--out", Folder)).Succeeded();
        var download = _scratch["download"];
        Directory.CreateDirectory(Path.Combine(download, "figures"));
        foreach (var file in PublishedFiles.In(Folder))
            File.Copy(Path.Combine(Folder, file.Path), Path.Combine(download, file.Path));

        Assert.Matches("inflation +rmse_Süd-1 +rmse_Süd-1_se +rmse +rmse_se", printed);
        Assert.True(File.Exists(Path.Combine(download, "figures", "rmse_Süd-1-inflation.png")));
        Assert.Equal(["n", "2"], await QueryAsync(
            download, "select count(*) n from runs where inflation = 2 and reason like 'rmse_Süd-1 % above %'"));
        var winners = await QueryAsync(download, """
            select arg_min(run_id, "rmse_Süd-1") id, min("rmse_Süd-1") score from runs group by method order by method
            """);
        Assert.Equal(
            winners, await QueryAsync(download, """select run_id id, "rmse_Süd-1" score from best order by method"""));
        Assert.Equal(["ranks,total", "10,24000"], await QueryAsync(download, """
            select distinct count(*) ranks, sum(count) total from ranks join best using (run_id) group by run_id
            """));

        var row = await CompareAsync(Folder);
        var independent = await QueryAsync(download, """select sqrt(sum("rmse_Süd-1_se" ^ 2)) from best""");
        Assert.Equal(Number(winners[1].Split(',')[1]) - Number(winners[2].Split(',')[1]), Number(row["difference"]));
        Assert.InRange(Number(row["difference_se"]) / Number(independent[1]), 0.01, 0.8);
        Assert.Equal(row, await CompareAsync(download));

        var replay = await InProcess.RunAsync("replay", download, winners[1].Split(',')[0]);
        Assert.DoesNotContain("differs", replay.Errors);
        Assert.Contains("Süd-1", File.ReadAllText(replay.Succeeded().TrimEnd().Split('\n')[^1]).Replace("&#252;", "ü"));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static async Task<Dictionary<string, string>> CompareAsync(string folder)
    {
        var lines = (await InProcess.RunAsync("compare", folder, "denkf", "etkf", "--csv")).Succeeded().Split('\n');
        return lines[0].Split(',').Zip(lines[1].Split(',')).ToDictionary();
    }
}
