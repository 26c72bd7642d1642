using System.Runtime.CompilerServices;
using EnSweep.Cluster.Scheduling;
using EnSweep.Storage.Ledgers;

namespace EnSweep.Cluster.Coordination;

/// <summary>
/// Writes to a ledger on a thread of its own, so the scheduler never waits. All queued changes go into one transaction,
/// so small runs share the cost of a sync.
/// </summary>
internal sealed class Journal : IJournal, IDisposable
{
    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(500);

    private readonly WritableLedger _ledger;
    private readonly Lock _ledgerGate = new();
    private readonly object _queueGate = new();
    private readonly Dictionary<string, StrongBox<Checkpoint?>> _checkpoints = [];
    private List<Entry> _queue = [];
    private volatile string? _failure;
    private long _rows;
    private bool _isDisposed;

    public Journal(WritableLedger ledger)
    {
        _ledger = ledger;
        new Thread(Work) { IsBackground = true, Name = "journal" }.Start();
    }

    /// <summary>Why the last write failed, until one succeeds.</summary>
    public string? Failure => _failure;

    public bool IsFailing => Failure is not null;

    /// <summary>Grows whenever the stored rows change.</summary>
    public long Revision => Interlocked.Read(ref _rows);

    public void Put(Attempt attempt) => Add(new(() => _ledger.Put(attempt), CountRow));

    /// <summary>Replaces a queued checkpoint of the same run, so that none pile up when the disk is slow.</summary>
    public void Put(Checkpoint checkpoint)
    {
        var waiting = new StrongBox<Checkpoint?>(checkpoint);
        lock (_queueGate)
        {
            _checkpoints.GetValueOrDefault(checkpoint.RunId)?.Value = null;
            _checkpoints[checkpoint.RunId] = waiting;
            Add(new(() => Write(waiting.Value), null));
        }
    }

    public void Put(ProgramOrigin origin) => Add(new(() => _ledger.Put(origin), null));

    public void Retry(string runId) => Add(new(() => _ledger.Retry(runId), CountRow));

    public void WhenStored(Action then) => Add(new(null, then));

    public void Load(string runId, Action<Checkpoint?> then)
    {
        Checkpoint? checkpoint = null;
        Add(new(() => checkpoint = _ledger.ReadCheckpoint(runId), () => then(checkpoint)));
    }

    /// <summary>Stores the queue and then these changes before it returns.</summary>
    /// <exception cref="IOException">These changes were not made, and will not be.</exception>
    public void Commit(Action<WritableLedger> changes)
    {
        lock (_ledgerGate)
        {
            Flush();
            _ledger.Commit(() => changes(_ledger));
            CountRow();
        }
    }

    /// <summary>Stores the queue before it returns.</summary>
    /// <exception cref="IOException">Nothing was stored, and the queue is kept.</exception>
    public void Flush()
    {
        lock (_ledgerGate)
        {
            List<Entry> batch;
            lock (_queueGate)
            {
                batch = _queue;
                _queue = [];
                _checkpoints.Clear();
            }

            if (batch.Count == 0 || _isDisposed)
                return;

            try
            {
                _ledger.Commit(() => batch.ForEach(entry => entry.Change?.Invoke()));
            }
            catch (Exception e)
            {
                lock (_queueGate)
                    _queue.InsertRange(0, batch);
                throw new IOException(_failure = e.Message, e);
            }

            _failure = null;
            batch.ForEach(entry => entry.Then?.Invoke());
        }
    }

    /// <summary>Stores what it can, and unlocks the folder. What it cannot store was never acknowledged.</summary>
    public void Dispose()
    {
        lock (_ledgerGate)
        {
            TryFlush();
            lock (_queueGate)
            {
                _isDisposed = true;
                Monitor.Pulse(_queueGate);
            }

            _ledger.Dispose();
        }
    }

    private void CountRow() => Interlocked.Increment(ref _rows);

    private void Write(Checkpoint? checkpoint)
    {
        if (checkpoint is not null)
            _ledger.Put(checkpoint);
    }

    private void Add(Entry entry)
    {
        lock (_queueGate)
        {
            _queue.Add(entry);
            Monitor.Pulse(_queueGate);
        }
    }

    private void Work()
    {
        while (WaitForEntries())
            Thread.Sleep(TryFlush() ? Gathering : RetryInterval);
    }

    private bool WaitForEntries()
    {
        lock (_queueGate)
        {
            while (_queue.Count == 0 && !_isDisposed)
                Monitor.Wait(_queueGate);
            return !_isDisposed;
        }
    }

    private bool TryFlush()
    {
        try
        {
            Flush();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    /// <summary>A change for the next transaction, and a callback for when that is committed.</summary>
    private readonly record struct Entry(Action? Change, Action? Then);
}
