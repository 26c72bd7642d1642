using System.Collections.Concurrent;
using EnSweep.Input;
using EnSweep.Storage.Ledgers;
using Microsoft.Extensions.Logging;

namespace EnSweep.Cluster.Coordination;

/// <summary>A coordinator's sweeps by name.</summary>
internal sealed class SweepDirectory(
    Func<string, string> folderOf, Coordinator coordinator, ILogger log) : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, SweepManager> _managers = new();

    public SweepManager this[string name] => _managers.GetOrAdd(name, _ => new(name, folderOf(name), coordinator, log));

    public SweepManager? Find(string name) =>
        _managers.GetValueOrDefault(name) is { } manager && manager.Status() is not null ? manager : null;

    public List<SweepStatus> Statuses() =>
    [
        .. _managers.Values.Select(manager => manager.Status())
            .OfType<SweepStatus>()
            .OrderBy(status => status.Name, StringComparer.Ordinal),
    ];

    /// <summary>Resumes every results folder in the directory.</summary>
    public void Resume(string directory)
    {
        foreach (var folder in Directory.EnumerateDirectories(directory).Where(Ledger.ExistsIn))
        {
            if (Path.GetFileName(folder) is var name && PlainName.IsValid(name))
                this[name].Resume();
        }
    }

    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(_managers.Values.Select(manager => Blocking.Run(manager.Stop)));
}
