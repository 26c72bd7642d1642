using EnSweep.Server.Api;

namespace EnSweep.Cli.Tests.Api;

public sealed class PublishedFilesTests
{
    [Theory]
    [InlineData("runs.parquet", true)]
    [InlineData("figures/fig 1.svg", true)]
    [InlineData("figures/.hidden.png", false)]
    [InlineData("figures/run.sh", false)]
    [InlineData("figures/../../x.png", false)]
    [InlineData(@"figures/a\..\..\..\x.png", false)]
    [InlineData("../runs.parquet", false)]
    [InlineData("/runs.parquet", false)]
    public void A_download_writes_only_results_and_only_inside_its_folder(string path, bool isWritten) =>
        Assert.Equal(isWritten, PublishedFiles.Includes(path));
}
