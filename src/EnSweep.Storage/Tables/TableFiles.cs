using EnSweep.Storage.Cells;

namespace EnSweep.Storage.Tables;

/// <summary>Writes a folder's Parquet tables. It may be called at any moment of a sweep.</summary>
public static class TableFiles
{
    /// <summary>The tables of all <paramref name="attempts"/> ever made in the folder, and the sweep's file.</summary>
    public static void Write(string folder, Sweep latest, IReadOnlyList<Attempt> attempts)
    {
        var cells = Cell.AllIn(attempts, latest.Tune);
        var own = Cell.CustomKeysOf(cells).ToList();
        var current = cells.Where(cell => !cell.Attempts.All(attempt => Revisions.IsOutdated(attempt.Run)));
        MatrixFiles.Publish(folder, latest.Matrices.Values);
        TableLayouts.Runs(own, latest.Tune)
            .WithMetadata(SweepBindings.Key, SweepBindings.Of(latest, attempts.Select(attempt => attempt.Run)).ToJson())
            .Write(Path.Combine(folder, FolderFiles.Runs), cells.SelectMany(cell => cell.Attempts));
        TableLayouts.Best(own).Write(Path.Combine(folder, FolderFiles.Best), current);
        AtomicFile.Write(FolderFiles.SweepPath(folder), FolderFiles.SweepHeader + latest.ToYaml());
    }
}
