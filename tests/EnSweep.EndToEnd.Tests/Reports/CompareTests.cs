using System.Globalization;
using EnSweep.EndToEnd.Tests.Support;
using static EnSweep.EndToEnd.Tests.Support.EnSweepProcess;

namespace EnSweep.EndToEnd.Tests.Reports;

public sealed class CompareTests : IDisposable
{
    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Folder_of_release_0_1_0_is_paired_and_so_is_a_download_of_it()
    {
        foreach (var file in Directory.GetFiles(Path.Combine(Machine.Repository, "tests/stored/0.1.0-killed-race")))
            File.Copy(file, _folder[Path.GetFileName(file)]);
        var expected = await QueryAsync(_folder.Root, """
            select a.rmse - b.rmse, sqrt(a.rmse_se ^ 2 + b.rmse_se ^ 2) from best a, best b
            where a.method = 'ienkf-q' and b.method = 'enkf-rand'
            """);
        var (difference, independent) = (expected[1].Split(',')[0], Number(expected[1].Split(',')[1]));

        var fromLedger = await CompareAsync();
        (await InProcess.RunAsync("report", _folder.Root)).Succeeded();
        File.Delete(_folder["ledger.sqlite"]);
        var fromTables = await CompareAsync();
        File.Delete(_folder["traces.parquet"]);
        var unpaired = await CompareAsync();

        Assert.Equal((difference, "ienkf-q"), (fromLedger["difference"], fromLedger["better"]));
        Assert.InRange(Number(fromLedger["difference_se"]), 0.1 * independent, 0.99 * independent);
        Assert.Equal(fromLedger, fromTables);
        Assert.Equal(independent, Number(unpaired["difference_se"]), 1e-12);
        Assert.Contains("unpaired", unpaired["note"]);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private async Task<Dictionary<string, string>> CompareAsync()
    {
        var outcome = await InProcess.RunAsync("compare", _folder.Root, "ienkf-q", "enkf-rand", "--csv");
        var lines = outcome.Succeeded().Split('\n');
        return lines[0].Split(',').Zip(lines[1].Split(',')).ToDictionary();
    }
}
