using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Experiments.Tuning;

namespace EnSweep.Results.Cells;

/// <summary>The part of a folder's attempts that one sweep asks for: what tables, figures and claims show.</summary>
internal sealed class SweepResults
{
    public SweepResults(Sweep sweep, IEnumerable<Attempt> attempts)
    {
        var byRun = attempts.ToLookup(attempt => attempt.Run.Id);
        Sweep = sweep;
        Outdated = Revisions.NoteOn([.. byRun.SelectMany(rows => rows)]);
        Cells =
        [
            .. sweep.Runs()
                .Select(run => HistoryOf(run, [.. byRun[run.Id].OrderBy(attempt => attempt.Number)]))
                .GroupBy(history => sweep.Tune.CellIdOf(history.Run), (_, runs) => new SweepCell(sweep, [.. runs])),
        ];
    }

    public Sweep Sweep { get; }

    /// <summary>A note on the folder's rows that a release got wrong; null if it has none.</summary>
    public string? Outdated { get; }

    /// <summary>All of the sweep's cells, run or not, in the file's order.</summary>
    public IReadOnlyList<SweepCell> Cells { get; }

    public IEnumerable<Attempt> Attempts => Cells.SelectMany(cell => cell.Attempts);

    /// <summary>Sharing the stored run halves the memory, but a noise file may have been renamed since.</summary>
    private static RunHistory HistoryOf(RunSpec run, Attempt[] attempts) =>
        new(attempts is [var first, ..] && run.Matrices.Count == 0 ? first.Run : run, attempts, Checkpoint: null);
}
