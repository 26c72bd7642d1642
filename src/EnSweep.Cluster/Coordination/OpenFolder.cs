using EnSweep.Cluster.Scheduling;
using EnSweep.Experiments.Sweeps;
using EnSweep.Results.Storage;

namespace EnSweep.Cluster.Coordination;

/// <summary>
/// A results folder while this process has it locked. For one thread at a time, <see cref="Job"/> aside.
/// </summary>
internal sealed class OpenFolder : IDisposable
{
    private readonly Publication _tables, _report;

    private OpenFolder(string name, string path, WritableLedger ledger)
    {
        Sweeps = ledger.ReadOpenSweeps();
        var stored = new StoredRuns(ledger.ReadAttempts(), ledger.ReadProgress());
        Journal = new Journal(ledger);
        Job = new SweepJob(name, Journal, stored);
        (_tables, _report) = (Publication.Tables(path), Publication.Report(path));
    }

    public Journal Journal { get; }

    /// <summary>Belongs to the scheduler.</summary>
    public SweepJob Job { get; }

    /// <summary>The sweeps to finish, as the ledger has them. The last is the latest.</summary>
    public IReadOnlyList<Sweep> Sweeps { get; private set; }

    /// <summary>Why the files that people read are out of date, if the last try to write them failed.</summary>
    public string? Stale { get; private set; }

    /// <summary>Takes the ledger over, and disposes of it even if this fails.</summary>
    public static OpenFolder Of(string name, string path, WritableLedger ledger)
    {
        try
        {
            return new OpenFolder(name, path, ledger);
        }
        catch
        {
            ledger.Dispose();
            throw;
        }
    }

    public void SetSweeps(IReadOnlyList<Sweep> sweeps)
    {
        Journal.Commit(ledger => ledger.SetOpenSweeps(sweeps));
        Sweeps = sweeps;
    }

    public void EndSweeps(SubmissionState state, Tally tally)
    {
        Journal.Commit(ledger => ledger.EndOpenSweeps(state, tally));
        Sweeps = [];
    }

    /// <exception cref="IOException">The ledger or the tables could not be written.</exception>
    public void WriteTables()
    {
        Journal.Flush();
        if (Try(_tables, "the tables") is { } failure)
            throw new IOException(failure);
    }

    /// <summary>A failure to draw costs no result, so it shows in <see cref="Stale"/> alone.</summary>
    public void WriteReport() => Stale = Try(_report, "the report");

    public void WriteWhatIsDue()
    {
        if (_tables.IsDue)
            Stale = Try(_tables, "the tables");
        if (_report.IsDue)
            WriteReport();
    }

    public void Dispose() => Journal.Dispose();

    private string? Try(Publication publication, string what)
    {
        try
        {
            publication.Update(Journal.Revision);
            return null;
        }
        catch (Exception e)
        {
            return $"could not write {what}: {e.Message}";
        }
    }
}
