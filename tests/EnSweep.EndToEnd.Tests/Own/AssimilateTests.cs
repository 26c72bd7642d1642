using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Own;

public sealed class AssimilateTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public AssimilateTests()
    {
        _scratch.Write("e.csv", "1.5,2.5,3.5,4.5\n2.5,2.0,3.0,5.5\n0.5,3.5,4.5,4.0\n");
        _scratch.Write("y.csv", "date,a,b\n2024-01-01,2.5,12.5\n2024-01-02,NA,11.5\n2024-01-03,1.5,12.0\n");
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Command_writes_its_files_prints_the_innovations_and_warns_of_a_wrong_R()
    {
        var outcome = await Assimilate("method: ienkf-q\nobs_stride: 2\nobs_variance: 0.01");

        Assert.Matches(@"observations +5 used, 1 missing(.|\n)*variance ratio +\d", outcome.Succeeded());
        Assert.Contains("warning: the innovations have", outcome.Errors, StringComparison.Ordinal);
        Assert.Equal(
            [
                "analysis.parquet", "analysis.pdf", "analysis.png", "analysis.svg", "ensemble.csv", "innovations.pdf",
                "innovations.png", "innovations.svg",
            ],
            Directory.GetFiles(_scratch["out"]).Select(Path.GetFileName).Order());
    }

    [Fact]
    public async Task Word_in_the_observations_is_exit_code_2_and_nothing_is_written()
    {
        _scratch.Write("y.csv", "1.5;2.5\n1.5;calm\n");

        var outcome = await Assimilate("method: ienkf-q\nobs_stride: 2");

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.StartsWith("y.csv:2: column 2 holds 'calm'", outcome.Errors, StringComparison.Ordinal);
        Assert.False(Directory.Exists(_scratch["out"]));
    }

    [Fact]
    public async Task Threads_share_the_members_among_copies_of_a_model_with_the_same_bits()
    {
        const string Filter = "method: local-ienkf-q\nmodel: own\nobs_stride: 2";
        string Model(string pids) => $"own={TestModel.Command("n=4", $"pids={_scratch[pids]}")}";
        (await Assimilate(Filter, Model("one"))).Succeeded();
        var expected = File.ReadAllText(_scratch["out/ensemble.csv"]);

        (await Assimilate(Filter, Model("three"), threads: 3)).Succeeded();

        Assert.Equal(expected, File.ReadAllText(_scratch["out/ensemble.csv"]));
        Assert.Equal(TestModel.Started(_scratch["one"]).Length + 2, TestModel.Started(_scratch["three"]).Length);
        await TestModel.AllHaveEnded(_scratch["three"]);
        Assert.Contains("--threads cannot be 0", (await Assimilate(Filter, threads: 0)).Errors);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Model_from_the_environment_that_crashes_leaves_the_cycles_before(int threads)
    {
        var model = TestModel.Command("n=4", "observe=2", "fault=crash", "steps=1", "after=2");

        var outcome = await Assimilate("method: enkf-det\nmodel: mine", $"\nMine={model}\n", threads: threads);

        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("y.csv:4: stopped at this row", outcome.Errors, StringComparison.Ordinal);
        Assert.Contains("test model: crash", outcome.Errors, StringComparison.Ordinal);
        Assert.StartsWith(
            "# ensweep v1 after cycle 2:", File.ReadAllText(_scratch["out/ensemble.csv"]), StringComparison.Ordinal);
    }

    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData("y.csv", "1", 100 << 20)]
    [InlineData("y.csv", "1.5,", 25 << 20)]
    [InlineData("y.csv", "1,", 1_000_000)]
    [InlineData("y.csv", "1 ", 1_000_000)]
    [InlineData("e.csv", "1", 100 << 20)]
    [InlineData("e.csv", "1,", 1_000_000)]
    [InlineData("r.csv", "1,", 1_000_000)]
    public async Task Line_of_100_MB_or_a_million_columns_is_exit_code_2_in_a_small_heap(
        string file, string cell, int count)
    {
        _scratch.Write("r.csv", "1,0\n0,1\n");
        var block = string.Concat(Enumerable.Repeat(cell, 1 << 6));
        using (var text = File.CreateText(_scratch[file]))
        {
            for (var written = 0; written < count; written += 1 << 6)
                await text.WriteAsync(block);
        }

        var outcome = await Assimilate("method: ienkf-q\nobs_stride: 2\nobs_variance: r.csv", heap: "0x10000000");

        Assert.Equal(2, outcome.ExitCode);
        Assert.Matches($@"\A{file}:1: this (line is longer|row has more) than .* the limit", outcome.Errors);
    }

    private Task<Outcome> Assimilate(string filter, string? models = null, string? heap = null, int threads = 1)
    {
        _scratch.Write("f.yaml", filter);
        var arguments =
            $"assimilate f.yaml --observations y.csv --ensemble e.csv --out out --threads {threads}".Split();
        return EnSweepProcess.RunProgramAsync(
            [.. EnSweepProcess.CommandLine, .. arguments],
            _scratch.Root,
            new Dictionary<string, string?> { ["ENSWEEP_MODEL"] = models, ["DOTNET_GCHeapHardLimit"] = heap });
    }
}
