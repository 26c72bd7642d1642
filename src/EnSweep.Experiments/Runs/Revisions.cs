using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Sweeps;

namespace EnSweep.Experiments.Runs;

/// <summary>
/// The runs for which a release computed a wrong result. Today's have a <c>revision</c> in their identity, so that the
/// stored rows and checkpoints keep theirs, and are never taken for the right result.
/// </summary>
internal static class Revisions
{
    /// <summary>The only one that did so far.</summary>
    public const string Release = "0.1.0";

    /// <summary>Counts what <see cref="NoteOn(long, long)"/> takes, in the table <c>runs</c>.</summary>
    public const string CountingSql = """
        select count(*) filter (outdated), count(*) filter (iterations < 2 and not outdated)
        from (select *, max_iterations = 1 or tolerance >= 1 as outdated from runs)
        where engine = '0.1.0' and tolerance is not null and variant is distinct from 'bundle'
        """;

    private static readonly string[] Iterative = ["ienkf-rand", "ienkf-det", "ienkf-q", "local-ienkf-q"];

    /// <summary>Null for a run whose result no release has changed.</summary>
    public static int? Of(Settings run) =>
        (run[Catalog.MaxIterations] is 1 || run[Catalog.Tolerance] is >= 1.0) && DroppedALoneStep(run) ? 2 : null;

    public static bool DependOn(Parameter key) =>
        key == Catalog.MaxIterations || key == Catalog.Tolerance || key == Catalog.Variant;

    public static bool IsOutdated(RunSpec run) => Of(run.Settings) != run[Catalog.Revision] as int?;

    /// <summary>A smaller tolerance may end the loop as early. Only the row shows that, so it stays in use.</summary>
    public static bool IsDoubtful(Attempt attempt) => attempt.Engine == Release && Measure.Iterations.Of(attempt) < 2
        && DroppedALoneStep(attempt.Run.Settings) && !IsOutdated(attempt.Run);

    /// <summary>What to tell the user of a folder's attempts; null if all is well.</summary>
    public static string? NoteOn(IReadOnlyCollection<Attempt> attempts) =>
        NoteOn(attempts.Count(attempt => IsOutdated(attempt.Run)), attempts.Count(IsDoubtful));

    public static string? NoteOn(long outdated, long doubtful) => outdated + doubtful == 0 ? null
        : $"release 0.1.0 stored {outdated + doubtful:N0} row(s) here with cycles of one iteration, in which its "
            + "filter ignored the observations."
            + (outdated == 0 ? "" : " Those with max_iterations: 1 or a tolerance of 1 or more stay in 'runs' with a "
                + "null revision. Running the sweep computes them anew, and leaves them out of 'best'.")
            + (doubtful == 0 ? "" : " Those with a tolerance below 1 and under 2 iterations are still used, and noted "
                + "as 'outdated'. Run the sweep in a new folder to mend them.");

    private static bool DroppedALoneStep(Settings run) =>
        Iterative.Contains(run.Get(Catalog.Method)) && run[Catalog.Variant] is not Words.Bundle;
}
