using EnSweep.Storage.Ledgers;

namespace EnSweep.Cluster.Coordination;

internal sealed partial class SweepManager
{
    /// <summary>The ledger as <see cref="_ended"/> describes it.</summary>
    private LedgerStamp _stamp;

    /// <summary>
    /// An ended sweep's folder is unlocked, so <c>run --out</c> may put another sweep there. That counts as a new
    /// submission. This waits for nothing: if the folder is busy or cannot be read, the next call looks again.
    /// </summary>
    private void NoticeOtherWriter()
    {
        if (_ended is null || !_gate.TryEnter())
            return;
        try
        {
            var stamp = LedgerStamp.Of(path);
            if (_ended is not { } known || stamp == _stamp || !Ledger.ExistsIn(path))
                return;
            using var ledger = Ledger.OpenReadOnly(path);
            if (ledger.ReadLatestSubmission() is not { } latest)
                return;
            var status = StatusReport.OfStored(name, path, latest);
            coordinator.Use(_ =>
            {
                if ((known.State, status.State) is not (SweepState.Waiting, SweepState.Waiting))
                    _submission = Guid.NewGuid();
                return _ended = status;
            });
            _isPublished = latest.State == SubmissionState.Done;
            _stamp = stamp;
        }
        catch (Exception e)
        {
            LogChange(e.Message);
        }
        finally
        {
            _gate.Exit();
        }
    }
}
