using System.Collections.Concurrent;
using EnSweep.Input;
using EnSweep.Storage.Ledgers;
using Microsoft.Extensions.Logging;

namespace EnSweep.Cluster.Coordination;

/// <summary>A coordinator's sweeps by name.</summary>
/// <param name="folderOf">The results folder for a sweep's name.</param>
/// <param name="coordinator">Where the runs go.</param>
/// <param name="log">The node's.</param>
internal sealed class SweepDirectory(
    Func<string, string> folderOf, Coordinator coordinator, ILogger log) : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, SweepKeeper> _keepers = new();

    public SweepKeeper this[string name] => _keepers.GetOrAdd(name, _ => new(name, folderOf(name), coordinator, log));

    public SweepKeeper? Find(string name) =>
        _keepers.GetValueOrDefault(name) is { } keeper && keeper.Status() is not null ? keeper : null;

    public List<SweepStatus> Statuses() =>
    [
        .. _keepers.Values.Select(keeper => keeper.Status())
            .OfType<SweepStatus>()
            .OrderBy(status => status.Name, StringComparer.Ordinal),
    ];

    /// <summary>Takes up every results folder in the directory.</summary>
    public void Resume(string directory)
    {
        foreach (var folder in Directory.EnumerateDirectories(directory).Where(Ledger.ExistsIn))
        {
            if (Path.GetFileName(folder) is var name && PlainName.IsValid(name))
                this[name].Resume();
        }
    }

    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(_keepers.Values.Select(keeper => Blocking.Run(keeper.Stop)));
}
