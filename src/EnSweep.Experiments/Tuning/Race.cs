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
/// Every call replays the race from the stored traces: no decision depends on timing, nodes or restarts.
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
        var waiting = Entrant.Of(cell, tune, restarts);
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

    /// <summary>Returns those who go on, and adds the others to <paramref name="dropouts"/>.</summary>
    private static List<Entrant> Compare(List<Entrant> field, Mark mark, List<Dropout> dropouts)
    {
        var standings = field
            .Select(entrant => (Entrant: entrant, Errors: entrant.ErrorsAt(mark)))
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
            var hasLost = lag - (Confidence * standardError) > -Indifference * leaderErrors.Average();
            var reason = $"RMSE {lag:0.0000} above {leader.Name} after {mark.Cycle} cycles";
            if (hasLost || survivors.Count == mark.Places)
                dropouts.Add(new(entrant, mark, errors.Average(), reason));
            else
                survivors.Add(entrant);
        }

        return survivors;
    }

    /// <summary>
    /// Leaders may diverge or lose the truth late. Those who then look better than the winner race again. A short loss
    /// hardly moves the mean, but shows in its standard error.
    /// </summary>
    private static List<Dropout> Recall(List<Dropout> dropouts, List<Entrant> finalists, Course course)
    {
        if (finalists.MinBy(entrant => entrant.FinalRmsePlus(Confidence)) is not { } winner
            || winner.FinalRmsePlus(Confidence) is not { } worst)
            return [.. dropouts];

        // Limited places drop near ties too. They would all come back whenever the early cycles happened to be easy.
        double Hardness(Mark mark) => winner.FinalRmsePlus(0)!.Value / winner.ErrorsAt(mark).Average();
        var scales = course.Marks.ToDictionary(
            mark => mark, mark => course.IsLimited ? Math.Clamp(Hardness(mark), 1 / Luck, Luck) : 1);
        return dropouts.FindAll(dropout => dropout.Promise * scales[dropout.Mark] * Relapse < worst);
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
    private sealed record Dropout(Entrant Entrant, Mark Mark, double Promise, string Reason);
}
