using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Scoring;
using EnSweep.Experiments.Tuning;

namespace EnSweep.Experiments.Tests.Tuning;

public class RaceTests
{
    private const int Restarts = 2;

    /// <summary>The RMSE of an inflation at a cycle of an attempt; null for a divergence.</summary>
    private delegate double? Script(double inflation, int attempt, int cycle);

    [Fact]
    public void Plain_losers_are_pruned_early_and_the_best_runs_to_the_end()
    {
        var cell = RunToTheEnd(NewCell(), (inflation, _, _) => Bowl(inflation));

        Assert.Equal([1.2], Inflations(cell, AttemptStatus.Completed));
        Assert.Equal(14, Inflations(cell, AttemptStatus.Pruned).Count);
        Assert.InRange(cell.Sum(run => run.Last!.Progress.Cycles), 105_000, 15 * 105_000 / 8);
    }

    [Fact]
    public void Finished_race_asks_for_nothing_more()
    {
        var orders = Race.Next(
            RunToTheEnd(NewCell(), (inflation, _, _) => Bowl(inflation)), Tune.Default, Restarts);

        Assert.Empty(orders.Segments);
        Assert.Empty(orders.Pruned);
    }

    [Fact]
    public void Runner_up_goes_on_when_the_leader_keeps_diverging()
    {
        var cell = RunToTheEnd(
            NewCell(), (inflation, _, cycle) => inflation == 1.2 && cycle > 60_000 ? null : Bowl(inflation));

        Assert.Equal([1.2], Inflations(cell, AttemptStatus.Diverged));
        Assert.Equal([1.25], Inflations(cell, AttemptStatus.Completed));
    }

    [Fact]
    public void Runner_up_goes_on_when_the_leader_loses_the_truth()
    {
        var cell = RunToTheEnd(
            NewCell(), (inflation, _, cycle) => inflation == 1.2 && cycle > 60_000 ? 4 : Bowl(inflation));

        Assert.Equal([1.2, 1.25], Inflations(cell, AttemptStatus.Completed));
    }

    [Fact]
    public void Runner_up_goes_on_when_a_short_loss_of_the_truth_leaves_the_leader_just_behind_it()
    {
        // The leader ends at 0.545, and the runner-up had shown 0.54.
        var cell = RunToTheEnd(NewCell(), (inflation, _, cycle) =>
            inflation == 1.2 && cycle is > 60_000 and <= 61_000 ? 4 : Bowl(inflation));

        Assert.Equal([1.2, 1.25], Inflations(cell, AttemptStatus.Completed));
    }

    [Fact]
    public void Rival_stays_in_while_the_difference_is_within_the_noise()
    {
        // 1.25 swings widely from block to block. It starts a little worse than 1.2 and ends better.
        var cell = RunToTheEnd(NewCell(), (inflation, _, cycle) => inflation == 1.25
            ? (cycle <= 3000 ? 0.51 : 0.48) + (cycle % 500 == 0 ? 0.05 : -0.05)
            : Bowl(inflation));

        Assert.Contains(1.25, Inflations(cell, AttemptStatus.Completed));
    }

    [Fact]
    public void Cell_in_which_all_diverge_ends_with_every_restart_used()
    {
        var cell = RunToTheEnd(NewCell(), (inflation, _, cycle) => cycle > 10_000 ? null : Bowl(inflation));

        Assert.All(cell, run => Assert.Equal(
            [1, 2, 3], run.Attempts.Where(a => a.Status == AttemptStatus.Diverged).Select(a => a.Number)));
    }

    [Fact]
    public void Outcome_does_not_depend_on_the_order_in_which_segments_arrive()
    {
        static double? Rough(double inflation, int attempt, int cycle) =>
            (int)(inflation * 100 + attempt) % 7 == 0 && cycle > 2000
                ? null
                : Bowl(inflation) + (0.05 * Math.Sin(inflation * cycle * attempt));
        static IEnumerable<string> Rows(List<RunHistory> cell) =>
            cell.SelectMany(run => run.Attempts)
                .Select(row => $"{row.Run} {row.Number} {row.Status} {row.Progress.Cycles} {row.Reason}");

        var expected = Rows(RunToTheEnd(NewCell("[1, 2]"), Rough));

        for (var seed = 0; seed < 5; seed++)
            Assert.Equal(expected, Rows(RunToTheEnd(NewCell("[1, 2]"), Rough, new Random(seed))));
    }

    [Fact]
    public void Race_ends_every_run_and_picks_the_exhaustive_winner_whatever_diverges()
    {
        for (var pattern = 0; pattern < 1000; pattern++)
        {
            var random = new Random(pattern);
            var grid = $"method: etkf, inflation: [1, 1.1, 1.2, 1.3, 1.4], seed: {{from: 1, to: {random.Next(1, 5)}}}";
            var runs = Sample.Runs(grid, "cycles: 12000\nspinup: 0");
            var scripts = RandomScripts(runs, random);

            var raced = RunToTheEnd(runs.ConvertAll(run => new RunHistory(run, [], null)), scripts, Tune.Default);

            var exhaustive = runs.ConvertAll(run => Compute(new(run, [], null), run.TotalCycles, scripts(run)));
            Assert.Equal((pattern, WinnerOf(exhaustive)), (pattern, WinnerOf(raced)));
            Assert.All(raced, run => Assert.True(run.IsSettled(Restarts) || run.Last?.Status == AttemptStatus.Pruned));
        }
    }

    [Fact]
    public void Seed_that_diverges_for_all_candidates_leaves_a_race_on_the_others()
    {
        var cell = RunToTheEnd(
            NewCell("[1, 2]"),
            run => (inflation, _, cycle) => run.Get(Catalog.Seed) == 2 && cycle > 500 ? null : Bowl(inflation),
            Tune.Default);

        Assert.Equal([1.2], Inflations(cell, AttemptStatus.Completed));
        Assert.Equal(14, Inflations(cell, AttemptStatus.Pruned).Count);
    }

    [Fact]
    public void Loser_whose_restart_never_began_is_pruned_at_cycle_0()
    {
        var cell = NewCell();
        var late = Compute(cell[0], 105_000, (inflation, _, cycle) => cycle > 60_000 ? null : Bowl(inflation));
        cell[0] = late with { Attempts = [late.Attempts[0]] };

        var last = RunToTheEnd(cell, (inflation, _, _) => Bowl(inflation))[0].Last!;

        Assert.Equal((AttemptStatus.Pruned, 2, 0), (last.Status, last.Number, last.Progress.Cycles));
    }

    [Fact]
    public void Sweep_too_short_to_race_runs_everything()
    {
        var cell = Sample.Runs("method: ienkf-q", "cycles: 2000\nspinup: 200")
            .ConvertAll(run => new RunHistory(run, [], null));

        Assert.Equal(
            Enumerable.Repeat(2200, 15),
            Race.Next(cell, Tune.Default, Restarts).Segments.Select(segment => segment.StopAt));
    }

    /// <summary>Eight candidates tie but for their noise, and the first 3,000 cycles are 6% easier for all.</summary>
    [Fact]
    public void Ridge_of_near_ties_takes_under_a_tenth_of_the_cycles()
    {
        var cell = RunRidge((_, cycle) => cycle <= 3000 ? 0.94 : 1);

        Assert.Equal([1.2], Inflations(cell, AttemptStatus.Completed));
        Assert.InRange(cell.Sum(run => run.Last!.Progress.Cycles), 105_000, cell.Count * 105_000 / 10);
    }

    [Theory]
    [InlineData(61_000)]
    [InlineData(105_000)]
    public void Candidates_that_found_no_place_go_on_when_the_leaders_lose_the_truth(int lostUntil)
    {
        var cell = RunRidge((inflation, cycle) => inflation == 1.2 && cycle > 60_000 && cycle <= lostUntil ? 8 : 1);

        Assert.Contains(1.25, Inflations(cell, AttemptStatus.Completed));
    }

    private static List<RunHistory> RunRidge(Func<double, int, double> factor) => RunToTheEnd(
        Sample.Runs("method: etkf, assumed_q: {from: 1, to: 8}").ConvertAll(run => new RunHistory(run, [], null)),
        run => (inflation, _, cycle) =>
            (Bowl(inflation) + (0.02 * Math.Sin(cycle * run.Get(Assumed.Q)))) * factor(inflation, cycle),
        new Tune([Catalog.Inflation, Assumed.Q]));

    /// <summary>
    /// Candidates are 5% apart, and seeds up to threefold. Each attempt may diverge, early or late, with a risk that
    /// can be a seed's, a candidate's or one run's.
    /// </summary>
    private static Func<RunSpec, Script> RandomScripts(List<RunSpec> runs, Random random)
    {
        double Risk() => ((double[])[0, 0, 0, 0, 0.6, 1])[random.Next(6)];
        var candidates = runs.Select(run => run.Get(Catalog.Inflation)).Distinct().OrderBy(_ => random.Next()).Index()
            .ToDictionary(ranked => ranked.Item, ranked => (Error: Math.Pow(1.05, ranked.Index), Risk: Risk()));
        var seeds = runs.Select(run => run.Get(Catalog.Seed)).Distinct()
            .ToDictionary(seed => seed, _ => (Error: 0.2 + (0.4 * random.NextDouble()), Risk: Risk()));
        var scripts = runs.ToDictionary(run => run, Script (run) =>
        {
            var (candidate, seed) = (candidates[run.Get(Catalog.Inflation)], seeds[run.Get(Catalog.Seed)]);
            var risk = Math.Max(Risk(), Math.Max(candidate.Risk, seed.Risk));
            var ends = Enumerable.Range(0, Restarts + 1)
                .Select(_ => random.NextDouble() < risk ? 11_000 * Math.Pow(random.NextDouble(), 3) : run.TotalCycles)
                .ToList();
            return (_, attempt, cycle) => cycle > ends[attempt - 1] ? null : candidate.Error * seed.Error;
        });
        return run => scripts[run];
    }

    /// <summary>The manual's rule: the most completed seeds, and then the least mean over the shared ones.</summary>
    private static (double Inflation, int Seeds)? WinnerOf(List<RunHistory> cell)
    {
        var contenders = cell.Where(run => run.Last?.Scores is not null)
            .GroupBy(run => run.Run.Get(Catalog.Inflation))
            .GroupBy(candidate => candidate.Count())
            .MaxBy(equals => equals.Key);
        if (contenders is null)
            return null;

        static int SeedOf(RunHistory run) => run.Run.Get(Catalog.Seed);
        var shared = contenders.Select(runs => runs.Select(SeedOf)).Aggregate((a, b) => a.Intersect(b)).ToList();
        var winner = contenders.MinBy(runs => runs
            .Where(run => shared.Count == 0 || shared.Contains(SeedOf(run)))
            .Average(run => run.Last!.Scores!.Rmse))!;
        return (winner.Key, contenders.Key);
    }

    private static double Bowl(double inflation) => 0.5 + Math.Abs(inflation - 1.21);

    private static List<RunHistory> NewCell(string seeds = "1") =>
        Sample.Runs($"method: ienkf-q, seed: {seeds}").ConvertAll(run => new RunHistory(run, [], null));

    private static List<double> Inflations(List<RunHistory> cell, AttemptStatus status) =>
        [.. cell.Where(run => run.Last!.Status == status).Select(run => run.Run.Get(Catalog.Inflation))];

    /// <summary>
    /// With <paramref name="restartOrder"/>, the race is asked anew after each segment, as after a crash.
    /// </summary>
    private static List<RunHistory> RunToTheEnd(List<RunHistory> cell, Script script, Random? restartOrder = null) =>
        RunToTheEnd(cell, _ => script, Tune.Default, restartOrder);

    private static List<RunHistory> RunToTheEnd(
        List<RunHistory> cell, Func<RunSpec, Script> scriptOf, Tune tune, Random? restartOrder = null)
    {
        void Update(RunSpec run, Func<RunHistory, RunHistory> change)
        {
            var index = cell.FindIndex(history => history.Run == run);
            cell[index] = change(cell[index]);
        }

        while (true)
        {
            var (segments, pruned, _) = Race.Next(cell, tune, Restarts);
            foreach (var row in pruned)
                Update(row.Run, history => WithRow(history, row));
            if (segments.Count == 0)
                return cell;
            foreach (var segment in restartOrder is null ? segments : [segments[restartOrder.Next(segments.Count)]])
                Update(segment.Run, history => Compute(history, segment.StopAt, scriptOf(segment.Run)));
        }
    }

    private static RunHistory Compute(RunHistory history, int stopAt, Script script)
    {
        var (run, attempt) = (history.Run, history.NextAttempt);
        var trace = Enumerable.Range(1, stopAt / 250)
            .Select(block => script(run.Get(Catalog.Inflation), attempt, block * 250))
            .TakeWhile(rmse => rmse is not null)
            .Select(rmse => rmse!.Value)
            .ToList();
        var progress = new Progress(attempt, trace.Count * 250, 0, [.. trace.Take(256)], "here");
        if (progress.Cycles == run.TotalCycles)
        {
            var (mean, blocks) = (trace[20..].Average(), trace[20..]);
            var error = Math.Sqrt(blocks.Sum(rmse => (rmse - mean) * (rmse - mean))) / blocks.Count;
            var statistics = MadeUpScores.Of(mean, error);
            var completed = new Attempt(run, progress, AttemptStatus.Completed, null, statistics, "0");
            return WithRow(history, completed) with { Checkpoint = null };
        }

        if (progress.Cycles == stopAt)
            return history with { Checkpoint = progress };
        var row = Attempt.Stopped(run, progress, AttemptStatus.Diverged, "scripted");
        var diverged = WithRow(history, row) with { Checkpoint = null };
        return diverged.IsSettled(Restarts) ? diverged : Compute(diverged, stopAt, script);
    }

    private static RunHistory WithRow(RunHistory history, Attempt row) =>
        history with { Attempts = [.. history.Attempts.Where(other => other.Number != row.Number), row] };
}
