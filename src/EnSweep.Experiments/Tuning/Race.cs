using EnSweep.Experiments.Runs;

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

/// <summary>
/// Races the candidates of one cell. All see the same truth and observations, so a few thousand cycles show a loser.
/// As in exhaustive tuning, the most completed seeds count first, and RMSEs are compared only over the same seeds.
/// Every call replays the race from the stored traces, so no decision depends on timing, nodes or restarts.
/// </summary>
internal static class Race
{
    /// <summary>A loser trails by this many standard errors of the paired difference.</summary>
    private const double Confidence = 3;

    /// <summary>A rival that cannot be better than the leader by this share is not worth running on.</summary>
    private const double Indifference = 0.005;

    /// <summary>The race is over if the winner is surely no worse than this times what a dropout showed.</summary>
    private const double Relapse = 1.02;

    /// <summary>By chance, the early cycles are easier or harder than the whole run by up to this factor.</summary>
    private const double Luck = 1.1;

    /// <param name="cell">All runs of the cell in the sweep, none of them being computed.</param>
    /// <param name="tune">What tells its candidates apart.</param>
    /// <param name="restarts">The sweep's further attempts after a divergence.</param>
    public static RaceOrders Next(IReadOnlyList<RunHistory> cell, Tune tune, int restarts)
    {
        var course = new Course(cell[0].Run, tune);
        var waiting = tune.Candidates(cell, run => run.Run).Select(runs => new Entrant(tune, runs, restarts)).ToList();
        var seeds = (double)cell.Count / waiting.Count;
        List<Entrant> finalists = [];
        List<Dropout> dropouts = [];
        while (waiting.Count > 0)
        {
            var field = waiting;
            foreach (var mark in course.Marks.TakeWhile(_ => field.Count > 1))
            {
                if (field.SelectMany(entrant => entrant.LegsTo(mark)).ToList() is [_, ..] legs)
                    return new(legs, NewRows(dropouts)) { Outlook = [.. course.RoundsFrom(mark, field.Count, seeds)] };
                field = Compare(field, mark, dropouts);
            }

            if (field.SelectMany(entrant => entrant.LegsToEnd()).ToList() is [_, ..] lastLegs)
                return new RaceOrders(lastLegs, NewRows(dropouts));

            finalists.AddRange(field);
            var recalled = Recall(dropouts, finalists, course);
            dropouts.RemoveAll(recalled.ToHashSet().Contains);
            waiting = recalled.ConvertAll(dropout => dropout.Entrant);
        }

        return new RaceOrders([], NewRows(dropouts));
    }

    /// <summary>Returns the candidates that go on, and adds the others to <paramref name="dropouts"/>.</summary>
    private static List<Entrant> Compare(List<Entrant> field, Mark mark, List<Dropout> dropouts)
    {
        var groups = field.ToLookup(entrant => entrant.SeedsAt(mark));
        var most = groups.Max(group => group.Key.Count);
        List<Entrant> survivors = [];
        foreach (var group in groups.Where(group => group.Key.Count > 0))
        {
            var standings = group
                .Select(entrant => (Entrant: entrant, Errors: entrant.ErrorsAt(mark)))
                .OrderBy(standing => standing.Errors.Average())
                .ToList();
            var (leader, leaderErrors) = standings[0];
            var places = mark.Places;
            foreach (var (entrant, errors) in standings)
            {
                // With d the paired differences of the blocks: mean(d) − 3 se(d) > −0.005 mean(leader).
                var (lag, standardError) = MeanAndError([.. errors.Zip(leaderErrors, (own, best) => own - best)]);
                var hasLost = lag - (Confidence * standardError) > -Indifference * leaderErrors.Average();
                var reason = group.Key.Count < most ? $"{group.Key.Count} seed(s) left, against {most},"
                    : entrant != leader && (hasLost || places == 0) ? $"RMSE {lag:0.0000} above {leader.Name}"
                    : null;
                if (reason is not null)
                {
                    dropouts.Add(new(entrant, mark, errors.Average(), $"{reason} after {mark.Cycle} cycles"));
                    continue;
                }

                survivors.Add(entrant);
                places--;
            }
        }

        return survivors;
    }

    /// <summary>
    /// The dropouts that might still win, since leaders can diverge or lose the truth late. A short loss of the truth
    /// hardly moves the mean, but it shows in the standard error.
    /// </summary>
    private static List<Dropout> Recall(List<Dropout> dropouts, List<Entrant> finalists, Course course)
    {
        var contenders = finalists.GroupBy(entrant => entrant.CompletedSeeds.Count).MaxBy(group => group.Key);
        if (contenders is not { Key: > 0 })
            return [.. dropouts];

        static double UpperBound(Entrant entrant) => entrant.Result.Rmse + (Confidence * entrant.Result.BareError ?? 0);
        var winner = contenders.MinBy(UpperBound)!;
        var bound = UpperBound(winner);

        // Limited places drop near ties too. They would all come back whenever the early cycles happened to be easy.
        double Hardness(Mark mark) => winner.Result.Rmse / winner.ErrorsAt(mark).Average();
        var scales = course.Marks.ToDictionary(
            mark => mark, mark => course.IsLimited ? Math.Clamp(Hardness(mark), 1 / Luck, Luck) : 1);

        // An RMSE rules a dropout out only if every contender completed exactly the seeds that the dropout had left.
        var seedSets = contenders.Select(entrant => entrant.CompletedSeeds).Distinct().ToList();
        return dropouts.FindAll(dropout => seedSets is [var only] && only == dropout.Seeds
            ? dropout.Promise * scales[dropout.Mark] * Relapse < bound
            : dropout.Seeds.Count >= contenders.Key);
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
    private sealed record Dropout(Entrant Entrant, Mark Mark, double Promise, string Reason)
    {
        public Seeds Seeds { get; } = Entrant.SeedsAt(Mark);
    }
}
