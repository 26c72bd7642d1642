using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Tuning;

namespace EnSweep.Results.Cells;

/// <summary>What one inflation of a cell achieved.</summary>
/// <param name="Inflation">Null for a method that takes none.</param>
/// <param name="Rmse">The mean over the seeds that completed.</param>
/// <param name="RmseSe">Its standard error; null if a lone run was too short to have one.</param>
/// <param name="Seeds">How many seeds completed.</param>
/// <param name="NeededRestart">Whether one of them diverged before it completed.</param>
internal sealed record Score(double? Inflation, double Rmse, double? RmseSe, int Seeds, bool NeededRestart)
{
    /// <summary>
    /// The winner among a cell's inflations; null if nothing completed. A mean over fewer seeds may just lack the hard
    /// ones, so only those that completed the most seeds compete, and on the seeds that they share.
    /// </summary>
    public static Score? BestOf(IEnumerable<Attempt> cell)
    {
        var contenders = cell
            .Where(attempt => attempt.Statistics is not null)
            .GroupBy(attempt => attempt.Run.Inflation, (_, runs) => runs.OrderBy(SeedOf).ToList())
            .GroupBy(runs => runs.Count)
            .MaxBy(group => group.Key);
        if (contenders is null)
            return null;

        var shared = contenders.First().Select(SeedOf).ToHashSet();
        foreach (var runs in contenders)
            shared.IntersectWith(runs.Select(SeedOf));
        return Of(contenders.MinBy(runs => (
            runs.Where(run => shared.Count == 0 || shared.Contains(SeedOf(run))).Average(run => run.Statistics!.Rmse),
            runs[0].Run.Inflation))!);
    }

    private static int SeedOf(Attempt attempt) => attempt.Run.Get(Catalog.Seed);

    private static Score Of(List<Attempt> runs)
    {
        var (rmse, error) = SeedMean.Of(runs.ConvertAll(run => run.Statistics!));
        return new Score(runs[0].Run.Inflation, rmse, error, runs.Count, runs.Any(run => run.Number > 1));
    }
}
