using System.Diagnostics;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Reporting;
using EnSweep.Storage.Ledgers;
using EnSweep.Storage.Tables;

namespace EnSweep.Cluster.Coordination;

/// <summary>Files that are made from a ledger, and when to make them again.</summary>
internal sealed class Publication
{
    private readonly string _folder;
    private readonly Action<string, Sweep, IReadOnlyList<Attempt>> _write;
    private readonly TimeSpan _interval;
    private readonly Stopwatch _sinceLast = Stopwatch.StartNew();
    private TimeSpan _rest;
    private long _revision = -1;

    private Publication(string folder, Action<string, Sweep, IReadOnlyList<Attempt>> write, TimeSpan interval) =>
        (_folder, _write, _interval, _rest) = (folder, write, interval, interval);

    /// <summary>
    /// Whether it has rested for long enough to keep to a small share of one core, at any size of sweep.
    /// </summary>
    public bool IsDue => _sinceLast.Elapsed >= _rest;

    public static Publication Tables(string folder) => new(folder, TableFiles.Write, TimeSpan.FromSeconds(3));

    public static Publication Report(string folder) => new(folder, ReportFiles.Write, TimeSpan.FromSeconds(20));

    /// <summary>Writes the files, unless they already show this <see cref="Journal.Revision"/>.</summary>
    public void Update(long revision)
    {
        const int RestPerWork = 50;
        if (revision == _revision)
            return;

        _sinceLast.Restart();
        try
        {
            using var ledger = Ledger.OpenReadOnly(_folder);
            if (ledger.ReadLatestSweep() is { } latest)
                _write(_folder, latest, ledger.ReadResults());
            _revision = revision;
        }
        finally
        {
            _rest = _interval + (RestPerWork * _sinceLast.Elapsed);
            _sinceLast.Restart();
        }
    }
}
