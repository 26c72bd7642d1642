namespace EnSweep.Experiments.Tuning;

/// <summary>An order to compute a run, with any restarts, until it is settled or reaches the cycle.</summary>
public sealed record Segment(RunSpec Run, int StopAt);

/// <summary>The segments to compute next, and new pruned rows to store. Without segments, the race is over.</summary>
public sealed record RoundPlan(
    IReadOnlyList<Segment> Segments, IReadOnlyList<Attempt> Pruned, IReadOnlyList<RoundEstimate> LaterRounds);

/// <summary>
/// Races the candidates of one cell. All see the same truth and observations, so a few thousand cycles show a loser.
/// As in exhaustive tuning, the most completed seeds count first, and RMSEs are compared only over the same seeds.
/// Every call replays the race from the stored traces, so no decision depends on timing, nodes or restarts.
/// </summary>
public static class Race
{
    /// <summary>A loser trails by this many standard errors of the paired difference.</summary>
    private const double Confidence = 3;

    /// <summary>A rival is dropped when it cannot beat the leader by this share.</summary>
    private const double Indifference = 0.005;

    /// <summary>A dropout returns unless the winner is surely no worse than this times the dropout's RMSE.</summary>
    private const double ReinstateMargin = 1.02;

    /// <summary>By chance, the early cycles are easier or harder than the whole run by up to this factor.</summary>
    private const double MaxDifficulty = 1.1;

    public static RoundPlan Next(IReadOnlyList<RunHistory> cell, Tune tune, int restarts)
    {
        var schedule = new Schedule(cell[0].Run, tune);
        var waiting = tune.Candidates(cell, run => run.Run)
            .Select(runs => new Candidate(tune, runs, restarts))
            .ToList();
        var seeds = (double)cell.Count / waiting.Count;
        List<Candidate> finalists = [];
        List<Dropout> dropouts = [];
        while (waiting.Count > 0)
        {
            var field = waiting;
            foreach (var milestone in schedule.Milestones.TakeWhile(_ => field.Count > 1))
            {
                if (field.SelectMany(candidate => candidate.SegmentsTo(milestone)).ToList() is [_, ..] segments)
                    return new(segments, NewRows(dropouts), [.. schedule.RoundsFrom(milestone, field.Count, seeds)]);
                field = Compare(field, milestone, dropouts);
            }

            if (field.SelectMany(candidate => candidate.SegmentsToEnd()).ToList() is [_, ..] lastSegments)
                return new RoundPlan(lastSegments, NewRows(dropouts), []);

            finalists.AddRange(field);
            var reinstated = Reinstate(dropouts, finalists, schedule);
            dropouts.RemoveAll(reinstated.ToHashSet().Contains);
            waiting = reinstated.ConvertAll(dropout => dropout.Candidate);
        }

        return new RoundPlan([], NewRows(dropouts), []);
    }

    /// <summary>Returns the candidates that go on, and adds the others to <paramref name="dropouts"/>.</summary>
    private static List<Candidate> Compare(List<Candidate> field, Milestone milestone, List<Dropout> dropouts)
    {
        var groups = field.ToLookup(candidate => candidate.SeedsAt(milestone));
        var most = groups.Max(group => group.Key.Count);
        List<Candidate> survivors = [];
        foreach (var group in groups.Where(group => group.Key.Count > 0))
        {
            var standings = group
                .Select(candidate => (Candidate: candidate, Errors: candidate.ErrorsAt(milestone)))
                .OrderBy(standing => standing.Errors.Average())
                .ToList();
            var (leader, leaderErrors) = standings[0];
            List<Candidate> ahead = [];
            foreach (var (candidate, errors) in standings)
            {
                // A rival has lost if its blocks' differences d have mean(d) − 3 se(d) > −0.005 mean(leader).
                var (lag, standardError) = MeanAndError([.. errors.Zip(leaderErrors, (own, best) => own - best)]);
                var hasLost = lag - (Confidence * standardError) > -Indifference * leaderErrors.Average();
                var reason = group.Key.Count < most ? $"{group.Key.Count} seed(s) left, against {most},"
                    : candidate == leader || (!hasLost && ahead.Count < milestone.Places) ? null
                    : $"RMSE {lag:0.0000} above {leader.Name}";
                if (reason is null)
                    ahead.Add(candidate);
                else
                    dropouts.Add(new(candidate, milestone, errors.Average(), reason));
            }

            survivors.AddRange(ahead);
        }

        return survivors;
    }

    /// <summary>
    /// The dropouts that might still win, since leaders can diverge or lose the truth late. A short loss of the truth
    /// hardly moves the mean, but it shows in the standard error.
    /// </summary>
    private static List<Dropout> Reinstate(List<Dropout> dropouts, List<Candidate> finalists, Schedule schedule)
    {
        var contenders = finalists.GroupBy(candidate => candidate.CompletedSeeds.Count).MaxBy(group => group.Key);
        if (contenders is not { Key: > 0 })
            return [.. dropouts];

        static double UpperBound(SeedMean mean) => mean.Rmse + (Confidence * (mean.UnwidenedError ?? 0));
        var winner = contenders.MinBy(candidate => UpperBound(candidate.Result))!;
        var bound = UpperBound(winner.Result);

        // Limited places also drop near ties, which would all return if the early cycles happened to be easy. So their
        // RMSE is scaled by how much harder the winner found the whole run.
        var limit = schedule.IsLimited ? MaxDifficulty : 1;
        var scales = schedule.Milestones.ToDictionary(
            milestone => milestone,
            milestone => Math.Clamp(winner.Result.Rmse / winner.ErrorsAt(milestone).Average(), 1 / limit, limit));

        // An RMSE rules a dropout out only if every contender completed exactly the seeds that the dropout had left.
        var seedSets = contenders.Select(candidate => candidate.CompletedSeeds).Distinct().ToList();
        return dropouts.FindAll(dropout => seedSets is [var only] && only == dropout.Seeds
            ? dropout.RmseSoFar * scales[dropout.Milestone] * ReinstateMargin < bound
            : dropout.Seeds.Count >= contenders.Key);
    }

    private static (double Mean, double StandardError) MeanAndError(double[] values)
    {
        var mean = values.Average();
        var variance = values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1);
        return (mean, Math.Sqrt(variance / values.Length));
    }

    private static List<Attempt> NewRows(List<Dropout> dropouts) =>
        [.. dropouts.SelectMany(one => one.Candidate.PrunedRows($"{one.Reason} after {one.Milestone.Cycle} cycles"))];

    /// <summary>A candidate that was dropped, and the RMSE it had shown until then.</summary>
    private sealed record Dropout(Candidate Candidate, Milestone Milestone, double RmseSoFar, string Reason)
    {
        public Seeds Seeds { get; } = Candidate.SeedsAt(Milestone);
    }
}
