using EnSweep.EndToEnd.Tests.Support;

namespace EnSweep.EndToEnd.Tests.Reports;

/// <summary>A results folder with an awkward name, in which a second sweep has followed a first.</summary>
public sealed class FinishedSweep : IAsyncLifetime
{
    private readonly Scratch _scratch = new();

    public string Folder => _scratch["Anna's [first] q=0.5"];

    /// <summary>What the second sweep printed.</summary>
    internal Outcome Latest { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        (await RunAsync("grid: {method: enkf-rand, m: [10, 15], inflation: 1.2}")).Succeeded();
        Latest = await RunAsync("""
            grid: {method: [enkf-det, ienkf-q], T: [1, 2], m: [20, 25], inflation: [1.1, 1.3]}
            figures: {name: latest, x: T}
            """);
        Latest.Succeeded();
    }

    public ValueTask DisposeAsync()
    {
        _scratch.Dispose();
        return ValueTask.CompletedTask;
    }

    private Task<Outcome> RunAsync(string sweep) => InProcess.RunAsync(
        "run", _scratch.Write("trial.yaml", sweep), "--out", Folder, "--cycles", "200", "--spinup", "50");
}

[CollectionDefinition(nameof(FinishedSweep))]
public sealed class SharesFinishedSweep : ICollectionFixture<FinishedSweep>;
