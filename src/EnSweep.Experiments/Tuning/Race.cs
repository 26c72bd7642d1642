using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Twin;

namespace EnSweep.Experiments.Tuning;

/// <summary>Compute a run, through its restarts, until it is settled or at cycle <paramref name="StopAt"/>.</summary>
internal sealed record Leg(RunSpec Run, int StopAt);

/// <summary>What a cell needs next. With no legs, its race is over.</summary>
/// <param name="Legs">To compute. Ask again once all have arrived.</param>
/// <param name="Pruned">New rows to store.</param>
internal sealed record RaceOrders(IReadOnlyList<Leg> Legs, IReadOnlyList<Attempt> Pruned)
{
    /// <summary>The rounds that are likely to follow these legs.</summary>
    public IReadOnlyList<Round> Outlook { get; init; } = [];
}

/// <summary>A guess at a round to come: so many runs go so many cycles further.</summary>
internal readonly record struct Round(double Runs, int Cycles);

/// <summary>
/// Races the candidates of one cell. All see the same truth and observations, so a few thousand cycles show a loser.
/// Every call replays the race from the stored traces: no decision depends on timing, nodes or restarts.
/// </summary>
internal static class Race
{
    private const int Block = TwinExperiment.TraceBlock;

    /// <summary>A loser trails by this many standard errors of the paired difference.</summary>
    private const double Confidence = 3;

    /// <summary>A rival that cannot be better than the leader by this share is not worth running on.</summary>
    private const double Indifference = 0.005;

    /// <summary>The race is over if the winner is surely no worse than this times what a dropout showed.</summary>
    private const double Relapse = 1.02;

    /// <summary>A guess at the share of the leader's rivals that outlast the first mark, and each later one.</summary>
    private const double FirstSurvival = 0.25, LaterSurvival = 0.6;

    /// <summary>Blocks after which the field is compared.</summary>
    private static readonly int[] Marks = [6, 12, 24, 48, 96, 192];

    /// <param name="cell">All runs of the cell in the sweep, none of them being computed.</param>
    /// <param name="tune">What tells its candidates apart.</param>
    /// <param name="restarts">The sweep's further attempts after a divergence.</param>
    public static RaceOrders Next(IReadOnlyList<RunHistory> cell, Tune tune, int restarts)
    {
        var total = cell[0].Run.TotalCycles;
        var waiting = Entrant.Of(cell, tune, restarts);
        var seeds = (double)cell.Count / waiting.Count;
        List<Entrant> finalists = [];
        List<Dropout> dropouts = [];
        while (waiting.Count > 0)
        {
            var field = waiting;
            foreach (var mark in MarksWithin(total).TakeWhile(_ => field.Count > 1))
            {
                if (field.SelectMany(entrant => entrant.LegsToMark(mark)).ToList() is [_, ..] legs)
                    return new(legs, NewRows(dropouts)) { Outlook = [.. RoundsAfter(mark, total, field.Count, seeds)] };
                field = Compare(field, mark, dropouts);
            }

            if (field.SelectMany(entrant => entrant.LegsToEnd()).ToList() is [_, ..] lastLegs)
                return new RaceOrders(lastLegs, NewRows(dropouts));

            // Leaders may diverge or lose the truth late. Those who then look better than the winner race again.
            // A short loss hardly moves the mean, but shows in its standard error.
            finalists.AddRange(field);
            var winner = finalists.Min(entrant => entrant.FinalRmsePlus(Confidence)) ?? double.PositiveInfinity;
            var recalled = dropouts.FindAll(dropout => dropout.Promise * Relapse < winner);
            dropouts.RemoveAll(recalled.Contains);
            waiting = recalled.ConvertAll(dropout => dropout.Entrant);
        }

        return new RaceOrders([], NewRows(dropouts));
    }

    /// <summary>The share of an exhaustive sweep's cycles that a race of so many candidates typically takes.</summary>
    public static double ExpectedShare(int total, double entrants)
    {
        var later = RoundsAfter(Marks[0], total, entrants, seeds: 1).Sum(round => round.Runs * round.Cycles);
        return MarksWithin(total).Any() ? ((Marks[0] * Block) + (later / entrants)) / total : 1;
    }

    private static IEnumerable<int> MarksWithin(int total) => Marks.TakeWhile(mark => 2L * mark * Block <= total);

    private static IEnumerable<Round> RoundsAfter(int mark, int total, double entrants, double seeds)
    {
        var (cycle, rivals) = (mark * Block, entrants - 1);
        foreach (var stop in MarksWithin(total).Select(at => at * Block).Where(at => at > cycle).Append(total))
        {
            rivals *= cycle == Marks[0] * Block ? FirstSurvival : LaterSurvival;
            yield return new Round((1 + rivals) * seeds, stop - cycle);
            cycle = stop;
        }
    }

    /// <summary>Returns those who go on, and adds the others to <paramref name="dropouts"/>.</summary>
    private static List<Entrant> Compare(List<Entrant> field, int mark, List<Dropout> dropouts)
    {
        // The first blocks hold the filter's start from a climatological error.
        var standings = field
            .Select(entrant => (Entrant: entrant, Errors: entrant.Errors(from: Math.Min(mark / 6, 4), to: mark)))
            .Where(standing => standing.Errors.Length > 0)
            .OrderBy(standing => standing.Errors.Average())
            .ToList();
        if (standings.Count == 0)
            return [];

        var (leader, leaderErrors) = standings[0];
        List<Entrant> survivors = [leader];
        foreach (var (entrant, errors) in standings.Skip(1))
        {
            var (lag, standardError) = MeanAndError([.. errors.Zip(leaderErrors, (own, best) => own - best)]);
            var reason = $"RMSE {lag:0.0000} above {leader.Name} after {mark * Block} cycles";
            if (lag - (Confidence * standardError) > -Indifference * leaderErrors.Average())
                dropouts.Add(new(entrant, errors.Average(), reason));
            else
                survivors.Add(entrant);
        }

        return survivors;
    }

    private static (double Mean, double StandardError) MeanAndError(double[] values)
    {
        var mean = values.Average();
        var variance = values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1);
        return (mean, Math.Sqrt(variance / values.Length));
    }

    private static List<Attempt> NewRows(List<Dropout> dropouts) =>
        [.. dropouts.SelectMany(dropout => dropout.Entrant.PrunedRows(dropout.Reason))];

    /// <summary>A candidate that was dropped, and the RMSE it had shown until then.</summary>
    private sealed record Dropout(Entrant Entrant, double Promise, string Reason);
}
