namespace EnSweep.Experiments.Tuning;

/// <summary>An order to compute a run, with any restarts, until it is settled or reaches the cycle.</summary>
public sealed record Segment(RunSpec Run, int StopAt);

/// <summary>The segments to compute next, and new pruned rows to store. Without segments, the race is over.</summary>
public sealed record RoundPlan(
    IReadOnlyList<Segment> Segments, IReadOnlyList<Attempt> Pruned, IReadOnlyList<RoundEstimate> LaterRounds);

/// <summary>
/// Races the candidates of one cell. All see the same truth and observations, so a few thousand cycles show a loser.
/// As in exhaustive tuning, the most completed seeds count first, and scores are compared only over the same seeds.
/// Every call replays the race from the stored traces, so no decision depends on timing, nodes or restarts.
/// </summary>
public static class Race
{
    /// <summary>A loser trails by this many standard errors of the paired difference.</summary>
    private const double Confidence = 3;

    /// <summary>A rival is dropped when it cannot beat the leader by this share.</summary>
    private const double Indifference = 0.005;

    /// <summary>A dropout returns unless the winner is surely no worse than this times the dropout's error.</summary>
    private const double ReinstateMargin = 1.02;

    /// <summary>By chance, the early cycles are easier or harder than the whole run by up to this factor.</summary>
    private const double MaxDifficulty = 1.1;

    public static RoundPlan Next(IReadOnlyList<RunHistory> cell, Tune tune, int restarts)
    {
        var schedule = new Schedule(cell[0].Run, tune);
        var waiting = tune.Candidates(cell, run => run.Run)
            .Select(runs => new Candidate(tune, runs, restarts))
            .ToList();
        if (RacedScore(cell, tune.By) is not { } score)
            return new RoundPlan([.. waiting.SelectMany(candidate => candidate.SegmentsToEnd())], [], []);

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
                field = Compare(field, milestone, dropouts, score);
            }

            if (field.SelectMany(candidate => candidate.SegmentsToEnd()).ToList() is [_, ..] lastSegments)
                return new RoundPlan(lastSegments, NewRows(dropouts), []);

            finalists.AddRange(field);
            var reinstated = Reinstate(dropouts, finalists, schedule, score);
            dropouts.RemoveAll(reinstated.ToHashSet().Contains);
            waiting = reinstated.ConvertAll(dropout => dropout.Candidate);
        }

        return new RoundPlan([], NewRows(dropouts), []);
    }

    /// <summary>
    /// The score that all of the cell's traces are of: the one to tune by, or the RMSE if that applies to no run. Null
    /// if there is none, as when an earlier sweep tuned these runs by another score. All of them must then finish.
    /// </summary>
    private static Score? RacedScore(IReadOnlyList<RunHistory> cell, Score by)
    {
        var traced = cell.SelectMany(run => run.Attempts.Select(attempt => attempt.Progress).Append(run.Checkpoint))
            .OfType<Progress>()
            .Where(progress => progress.Trace.Count > 0)
            .ToList();
        return !by.IsTimeMean ? null
            : traced.TrueForAll(progress => progress.HasTraceOf(by)) ? by
            : traced.TrueForAll(progress => progress.Traced == Progress.RmseInPlaceOf(by.Name)) ? Score.Rmse
            : null;
    }

    /// <summary>Returns the candidates that go on, and adds the others to <paramref name="dropouts"/>.</summary>
    private static List<Candidate> Compare(
        List<Candidate> field, Milestone milestone, List<Dropout> dropouts, Score score)
    {
        // A share means something only for an error, which is zero at best. The log score's zero is arbitrary.
        var indifference = score.IsInStateUnits ? Indifference : 0;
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
                var hasLost = lag - (Confidence * standardError) > -indifference * leaderErrors.Average();
                var reason = group.Key.Count < most ? $"{group.Key.Count} seed(s) left, against {most},"
                    : candidate == leader || (!hasLost && ahead.Count < milestone.Places) ? null
                    : $"{score.Label} {lag:0.0000} above {leader.Name}";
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
    private static List<Dropout> Reinstate(
        List<Dropout> dropouts, List<Candidate> finalists, Schedule schedule, Score score)
    {
        var contenders = finalists.GroupBy(candidate => candidate.CompletedSeeds.Count).MaxBy(group => group.Key);
        if (contenders is not { Key: > 0 } || contenders.Any(candidate => candidate.Result(score) is null))
            return [.. dropouts];

        double UpperBound(Candidate candidate)
        {
            var mean = candidate.Result(score)!.Value;
            return mean.Value + (Confidence * (mean.UnwidenedError ?? 0));
        }

        var winner = contenders.MinBy(UpperBound)!;
        var bound = UpperBound(winner);

        // Limited places also drop near ties, which would all return if the early cycles happened to be easy. So their
        // score is corrected by how much harder the winner found the whole run.
        var limit = schedule.IsLimited ? MaxDifficulty : 1;
        var whole = winner.Result(score)!.Value.Value;
        var early = schedule.Milestones.ToDictionary(each => each, each => winner.ErrorsAt(each).Average());
        double Expected(Dropout dropout) => score.IsInStateUnits
            ? dropout.ScoreSoFar * Math.Clamp(whole / early[dropout.Milestone], 1 / limit, limit) * ReinstateMargin
            : dropout.ScoreSoFar + Math.Min(0, whole - early[dropout.Milestone]);

        // A score rules a dropout out only if every contender completed exactly the seeds that the dropout had left.
        var seedSets = contenders.Select(candidate => candidate.CompletedSeeds).Distinct().ToList();
        return dropouts.FindAll(dropout => seedSets is [var only] && only == dropout.Seeds
            ? Expected(dropout) < bound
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

    /// <summary>A candidate that was dropped, and the score it had shown until then.</summary>
    private sealed record Dropout(Candidate Candidate, Milestone Milestone, double ScoreSoFar, string Reason)
    {
        public Seeds Seeds { get; } = Candidate.SeedsAt(Milestone);
    }
}
