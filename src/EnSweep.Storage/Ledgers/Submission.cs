namespace EnSweep.Storage.Ledgers;

/// <summary>What became of a sweep that was run in a folder.</summary>
public enum SubmissionState
{
    /// <summary>A coordinator that finds it goes on with it.</summary>
    Open,
    Done,
    Cancelled,
}

/// <summary>Counts of a sweep's runs.</summary>
/// <param name="Runs">All of them.</param>
/// <param name="Done">Those that need no more computing.</param>
/// <param name="Diverged">Attempts that diverged: a run may have several.</param>
/// <param name="Failed">Runs that could not be computed.</param>
/// <param name="Pruned">Runs that the race dropped.</param>
public readonly record struct RunTotals(int Runs, int Done, int Diverged, int Failed, int Pruned)
{
    public static RunTotals operator +(RunTotals a, RunTotals b) =>
        new(a.Runs + b.Runs, a.Done + b.Done, a.Diverged + b.Diverged, a.Failed + b.Failed, a.Pruned + b.Pruned);

    public static RunTotals operator -(RunTotals a, RunTotals b) =>
        new(a.Runs - b.Runs, a.Done - b.Done, a.Diverged - b.Diverged, a.Failed - b.Failed, a.Pruned - b.Pruned);
}

/// <summary>A stored sweep. Its counts are filled in when it ends.</summary>
public sealed record Submission(Sweep Sweep, SubmissionState State, RunTotals Totals);
