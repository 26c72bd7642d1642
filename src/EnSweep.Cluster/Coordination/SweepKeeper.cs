using EnSweep.Experiments.Sweeps;
using EnSweep.Storage;
using EnSweep.Storage.Ledgers;
using Microsoft.Extensions.Logging;

namespace EnSweep.Cluster.Coordination;

/// <summary>
/// Sees one results folder through from submission to report, and lets go of it when there is nothing left to do.
/// Its methods take turns and may be slow, except for <see cref="Status"/>.
/// </summary>
internal sealed class SweepKeeper(string name, string path, Coordinator coordinator, ILogger log)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    private readonly Lock _turn = new();
    private readonly HashSet<string> _warned = [];
    private volatile OpenFolder? _open;
    private volatile SweepStatus? _ended;
    private volatile string? _trouble;
    private bool _mustResume, _isPublished, _isTended, _isStopped;
    private string? _logged;

    // It is random, because the ledger's own numbers start again when a folder is deleted.
    private Guid _submission = Guid.NewGuid();

    /// <summary>What keeps results from being stored or the sweep from ending.</summary>
    public string? Blockage => _open?.Journal.Failure ?? _trouble;

    /// <summary>Null if no sweep has been accepted here.</summary>
    public SweepStatus? Status() => coordinator.Use(scheduler =>
    {
        var status = scheduler.Find(name) is { } job
            ? StatusReport.Of(job, scheduler.Nodes, path, Blockage ?? _open?.Stale, _open?.Warnings() ?? [])
            : _mustResume ? new SweepStatus(name, path, SweepState.Waiting) { Message = _trouble }
            : _ended;
        return status is null ? null : status with { Submission = _submission };
    });

    /// <summary>Takes up what an earlier coordinator left in the folder.</summary>
    public void Resume()
    {
        coordinator.Use(scheduler => scheduler.Expected.Add(name));
        lock (_turn)
        {
            _mustResume = true;
            Tend();
            KeepTending();
        }
    }

    /// <summary>
    /// Adds the sweep to those that are open, or with <paramref name="locked"/> puts it in their place.
    /// </summary>
    /// <param name="sweep">Bound as far as it can be.</param>
    /// <param name="locked">The folder's ledger, if the caller has already opened it.</param>
    public void Submit(Sweep sweep, WritableLedger? locked = null)
    {
        lock (_turn)
        {
            ObjectDisposedException.ThrowIf(_isStopped, this);
            var open = _open ?? OpenFolder.Of(name, path, locked ?? WritableLedger.Open(path));
            var earlier = locked is null ? open.Sweeps.Where(other => !IsSame(other, sweep)) : [];
            Follow(open, [.. earlier, sweep], retryFailed: true);
            KeepTending();
        }
    }

    public void Cancel()
    {
        lock (_turn)
        {
            if (_mustResume)
                Reopen();
            if (_open is not { } open)
                return;
            open.EndSweeps(SubmissionState.Cancelled, coordinator.Use(_ => open.Job.Progress.Tally));
            coordinator.Use(scheduler => scheduler.Cancel(open.Job));
        }
    }

    public void Publish()
    {
        lock (_turn)
        {
            if (_open is null && _isPublished && File.Exists(Path.Combine(path, FolderFiles.Report)))
                return;
            using var reopened = _open is null && Ledger.ExistsIn(path)
                ? OpenFolder.Of(name, path, WritableLedger.Open(path))
                : null;
            var open = _open ?? reopened ?? throw new IOException($"{path}: the results folder is gone.");
            open.WriteTables();
            open.WriteReport();
            _isPublished = open.Stale is null;
        }
    }

    /// <summary>Takes its turn, since the heap may have room for only one copy of a large sweep's results.</summary>
    public T Read<T>(Func<Ledger, T> read)
    {
        lock (_turn)
        {
            if (_open is { Journal.IsFailing: false } open)
                open.Journal.Flush();
            using var ledger = Ledger.OpenReadOnly(path);
            return read(ledger);
        }
    }

    /// <summary>Stores what is waiting and writes the tables. An unfinished sweep stays open in its ledger.</summary>
    public void Stop()
    {
        lock (_turn)
        {
            using var open = _open;
            (_open, _mustResume, _isStopped) = (null, false, true);
            try
            {
                open?.WriteTables();
            }
            catch (IOException e)
            {
                LogChange(e.Message);
            }
        }
    }

    private static bool IsSame(Sweep a, Sweep b) => a.ToYaml() == b.ToYaml()
        && a.Matrices.All(matrix => b.Matrices[matrix.Key].Hash == matrix.Value.Hash);

    /// <summary>Each folder has its own thread, so that drawing a large report holds up no other.</summary>
    private void KeepTending()
    {
        if (_isTended)
            return;
        _isTended = true;
        Blocking.Run(() =>
        {
            while (true)
            {
                Thread.Sleep(_trouble is null ? Interval : RetryInterval);
                lock (_turn)
                {
                    if (!(_isTended = _open is not null || _mustResume))
                        return;
                    Tend();
                }
            }
        });
    }

    /// <summary>Does what is due. Whatever fails shows in the status, and is tried again.</summary>
    private void Tend()
    {
        try
        {
            if (_mustResume)
                Reopen();
            else if (_open is { } open)
                Tend(open);
            _trouble = null;
        }
        catch (Exception e)
        {
            _trouble = e.Message;
        }

        LogChange(Blockage ?? _open?.Stale ?? _ended?.Message);
    }

    private void Reopen()
    {
        Submission? latest;
        using (var ledger = Ledger.OpenReadOnly(path))
            latest = ledger.ReadLatestSubmission();

        // Releases up to 0.2.0 could mark a race as done while runs were still waiting.
        var endedEarly = latest?.State == SubmissionState.Done && latest.Tally.Done < latest.Tally.Runs;
        if (latest?.State == SubmissionState.Open || endedEarly)
        {
            var open = OpenFolder.Of(name, path, WritableLedger.Open(path));
            Follow(open, endedEarly ? [latest!.Sweep] : open.Sweeps, retryFailed: false);
            return;
        }

        _ended = latest is null ? null : StatusReport.OfEnded(name, path, latest.State, latest.Tally);
        (_isPublished, _mustResume) = (latest?.State == SubmissionState.Done, false);
        coordinator.Use(scheduler => scheduler.Expected.Remove(name));
    }

    private void Follow(OpenFolder open, IReadOnlyList<Sweep> sweeps, bool retryFailed)
    {
        try
        {
            var plan = open.Plan(sweeps, retryFailed);
            open.SetSweeps(sweeps);
            var tally = coordinator.Use(scheduler =>
            {
                (_open, _mustResume, _ended, _trouble) = (open, false, null, null);
                _submission = Guid.NewGuid();
                scheduler.Follow(open.Job, plan, retryFailed);
                return open.Job.Progress.Tally;
            });
            if (plan.Missing is [var program, ..])
                log.SweepUnbound(name, program);
            else
                log.SweepOpened(name, tally.Done, tally.Runs);
        }
        finally
        {
            if (_open != open)
                open.Dispose();
        }
    }

    private void Tend(OpenFolder open)
    {
        var (isOver, warnings) = coordinator.Use(_ => (open.Job.IsOver, open.Warnings()));
        foreach (var warning in warnings.Where(_warned.Add))
            log.SweepTrouble(name, warning);
        if (!open.Journal.IsFailing)
            ForgetEndedCells(open);
        if (isOver)
            Finish(open);
        else if (!open.Journal.IsFailing)
            open.WriteWhatIsDue();

        var missing = open.Sweeps.SelectMany(sweep => sweep.Unbound).ToList();
        var programs = missing.Count > 0 ? coordinator.Programs : [];
        if (programs.Any(program => missing.Contains(program.AsNeeded().Program)))
            Follow(open, [.. open.Sweeps.Select(sweep => sweep.Bind(programs))], retryFailed: false);
    }

    private void ForgetEndedCells(OpenFolder open)
    {
        if (coordinator.Use(_ => open.Job.TakeEndedCells()) is not [_, ..] ended)
            return;
        open.Journal.Flush();
        coordinator.Use(_ => open.Job.Forget(ended));
    }

    private void Finish(OpenFolder open)
    {
        open.WriteTables();
        open.WriteReport();
        var status = coordinator.Use(scheduler =>
            StatusReport.Of(open.Job, scheduler.Nodes, path, open.Stale, open.Warnings()));
        open.EndSweeps(SubmissionState.Done, coordinator.Use(_ => open.Job.Progress.Tally));
        open.Dispose();

        var state = open.Job.IsCancelled ? SweepState.Cancelled : SweepState.Done;
        _ended = status with { State = state, SecondsLeft = null };
        (_open, _isPublished) = (null, open.Stale is null);
        coordinator.Use(scheduler => scheduler.Remove(open.Job));
        log.SweepEnded(name, state, status.Done, status.Total, status.Failed);
    }

    private void LogChange(string? trouble)
    {
        if (trouble is not null && trouble != _logged)
            log.SweepTrouble(name, trouble);
        else if (trouble is null && _logged is not null)
            log.SweepRecovered(name);
        _logged = trouble;
    }
}
