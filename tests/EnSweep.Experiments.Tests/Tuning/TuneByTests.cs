using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Scoring;
using EnSweep.Experiments.Sweeps;
using EnSweep.Experiments.Tuning;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Tuning;

/// <summary>Races of real runs, by other scores than the RMSE.</summary>
public class TuneByTests
{
    private static readonly IProgramHost Host = ProgramCatalog.Empty.NewHost();

    [Theory]
    [InlineData("log_score", "log_score")]
    [InlineData("rmse_lead_4", "rmse_lead_4")]
    [InlineData("spread", "spread")]
    [InlineData("rmse_smoothed", "rmse")]
    public void Race_drops_losers_and_picks_the_winner_of_exhaustive_tuning(string tuneBy, string deciding)
    {
        var sweep = SweepBy(tuneBy);
        var all = sweep.Runs().Select(run => new ActiveRun(run, 1, null, Host, "here")
            .Advance(TimeSpan.MaxValue, run.TotalCycles)!).ToList();

        var raced = new Cell(sweep).RaceBy(sweep.Tune);

        Assert.Contains(raced, row => row.Status == AttemptStatus.Pruned);
        Assert.Equal(Winner(all, deciding), Winner(raced, deciding));
        Assert.Equal(tuneBy == "log_score", Winner(raced, deciding).Score < 0);
    }

    [Fact]
    public void Runs_that_were_raced_by_another_score_all_finish()
    {
        var cell = new Cell(SweepBy("rmse"));
        Assert.Contains(cell.RaceBy(Tune.Default), row => row.Status == AttemptStatus.Pruned);

        Assert.All(cell.RaceBy(SweepBy("crps").Tune), row => Assert.Equal(AttemptStatus.Completed, row.Status));
    }

    [Fact]
    public void CPU_time_is_known_only_at_the_end_so_all_finish()
    {
        var sweep = SweepBy("cpu_seconds");

        var plan = Race.Next([.. sweep.Runs().Select(run => new RunHistory(run, [], null))], sweep.Tune, restarts: 0);

        Assert.Equal(Enumerable.Repeat(3100, 5), plan.Segments.Select(segment => segment.StopAt));
    }

    /// <summary>The observations are so precise that a good filter's log score is negative.</summary>
    private static Sweep SweepBy(string score) => Sample.Sweep($$"""
        cycles: 3000
        spinup: 100
        tune_by: {{score}}
        grid: {method: etkf, n: 8, m: 9, q: 0, obs_variance: 0.01, inflation: [1, 1.02, 1.05, 1.2, 1.5]}
        """);

    private static (double? Inflation, double? Score) Winner(List<Attempt> rows, string score) => rows
        .Where(row => row.Scores is not null)
        .Select(row => (row.Run.Inflation, Score: row.Scores![score]))
        .MinBy(candidate => candidate.Score);

    /// <summary>Keeps a cell's rows and checkpoints from one race to the next, as a ledger does.</summary>
    private sealed class Cell(Sweep sweep)
    {
        private readonly Dictionary<string, RunHistory> _runs =
            sweep.Runs().ToDictionary(run => run.Id, run => new RunHistory(run, [], null));

        private readonly Dictionary<string, Checkpoint> _checkpoints = [];

        public List<Attempt> RaceBy(Tune tune)
        {
            while (true)
            {
                var (segments, pruned, _) = Race.Next([.. _runs.Values], tune, restarts: 0);
                foreach (var row in pruned)
                    _runs[row.Run.Id] = _runs[row.Run.Id] with { Attempts = [row] };
                if (segments.Count == 0)
                    return [.. _runs.Values.Select(run => run.Last!)];
                foreach (var segment in segments)
                    Compute(segment.Run, segment.StopAt, tune.IsByRmse ? null : tune.By);
            }
        }

        private void Compute(RunSpec run, int stopAt, Score? traced)
        {
            var from = _checkpoints.GetValueOrDefault(run.Id);
            var active = new ActiveRun(run, 1, from, Host, "here") { TunedScore = traced?.Name };
            _runs[run.Id] = active.Advance(TimeSpan.MaxValue, stopAt) is { } row
                ? new(run, [row], null)
                : _runs[run.Id] with { Checkpoint = (_checkpoints[run.Id] = active.Checkpoint()).Progress };
        }
    }
}
