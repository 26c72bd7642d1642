using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Scoring;
using EnSweep.Experiments.Sweeps;
using EnSweep.Storage.Cells;
using EnSweep.Storage.Tests.Support;

namespace EnSweep.Storage.Tests.Cells;

public sealed class BestInflationTests
{
    private static readonly Sweep ThreeSeeds =
        Synthetic.Sweep("grid: {method: ienkf-q, inflation: [1, 2, 3], seed: [1, 2, 3]}");

    [Fact]
    public void The_least_mean_over_seeds_wins_rather_than_the_best_single_run()
    {
        var cell = CellOf([0.1, 0.9, 0.8], [0.4, 0.5, 0.6], [0.7, 0.7, 0.7]);

        Assert.Equal(2, cell.Best!.Run.Inflation);
        Assert.Equal(0.5, cell.Best.Rmse, 1e-15);

        // The seeds scatter by 0.1, and Student's t for three of them is 4.527 where a normal number is 2.
        Assert.Equal(0.1 / Math.Sqrt(3) * 4.527 / 2, cell.Best.RmseSe!.Value, 1e-15);
        Assert.Empty(cell.Notes());
    }

    [Fact]
    public void An_inflation_that_lost_a_seed_does_not_compete_with_one_that_completed_all()
    {
        var cell = CellOf([0.1, 0.1, null], [0.6, 0.6, 0.6], [0.5, 0.5, 0.5]);

        Assert.Equal((3.0, 3, 3), (cell.Best!.Run.Inflation, cell.Best.Seeds, cell.DivergedAttempts));
        Assert.Equal(["top of range"], cell.Notes());
    }

    [Theory]
    [InlineData("[1.1, 1.2]", "bottom of range")]
    [InlineData("[1, 1.2]", "")]
    [InlineData("1.1", "")]
    public void The_smallest_inflation_gets_a_note_if_there_is_room_below_it(string inflations, string note)
    {
        var results = Synthetic.Sweep($"grid: {{method: ienkf-q, inflation: {inflations}}}")
            .Results(run => run.Get(Catalog.Inflation));

        Assert.Equal(note, string.Concat(results.Cells[0].Notes()));
    }

    [Theory]
    [InlineData("0.1.0", 1.4, true)]
    [InlineData("0.1.0", 2.0, false)]
    [InlineData("0.2.0", 1.4, false)]
    public void A_row_of_0_1_0_whose_loop_often_ended_at_once_is_noted(string engine, double iterations, bool isNoted)
    {
        var sweep = Synthetic.Sweep("grid: {method: ienkf-q, inflation: 1, tolerance: 0.8}");
        var row = sweep.Runs().Single().Completed(1);

        var results = new SweepResults(
            sweep, [row with { Engine = engine, Scores = row.Scores!.With(("iterations", iterations)) }]);

        Assert.Equal((isNoted, isNoted), (results.Outdated is not null, results.Cells[0].Notes().Any()));
    }

    [Fact]
    public void Inflations_that_lost_different_seeds_are_compared_on_those_they_share()
    {
        var cell = CellOf([0.5, 0.1, null], [0.4, null, 0.8], [null, null, 0.2]);

        Assert.Equal(2, cell.Best!.Run.Inflation);
        Assert.Equal(0.6, cell.Best.Rmse, 1e-15);
        Assert.Equal(["2 of 3 seeds"], cell.Notes());
    }

    [Fact]
    public void A_tie_goes_to_the_smaller_inflation() =>
        Assert.Equal(2, CellOf([0.9, 0.9, 0.9], [0.5, 0.5, 0.5], [0.5, 0.5, 0.5]).Best!.Run.Inflation);

    [Fact]
    public void A_cell_where_all_diverged_has_no_best()
    {
        var cell = ThreeSeeds.Results(_ => null).Cells[0];

        Assert.Null(cell.Best);
        Assert.Equal(["diverged"], cell.Notes());
    }

    [Theory]
    [InlineData("race", "restarted")]
    [InlineData("exhaustive", "unfinished, restarted")]
    public void A_pruned_run_ends_a_race_but_not_an_exhaustive_sweep(string tuning, string caveats)
    {
        var sweep = Synthetic.Sweep($"tuning: {tuning}\ngrid: {{method: ienkf-q, inflation: [1, 2]}}");
        var runs = sweep.Runs().ToList();
        Attempt[] attempts =
        [
                runs[0].Completed(0.5, attempt: 2),
                runs[0].Stopped(AttemptStatus.Diverged),
                runs[1].Stopped(AttemptStatus.Pruned),
            ];

        Assert.Equal(caveats, string.Join(", ", new SweepResults(sweep, attempts).Cells[0].Notes()));
    }

    [Fact]
    public void Runs_of_an_earlier_sweep_do_not_compete_in_the_latest()
    {
        var latest = Synthetic.Sweep("grid: {method: ienkf-q, inflation: [2, 3]}");

        var attempts = ThreeSeeds.Attempts(run => run.Get(Catalog.Inflation) / run.Get(Catalog.Seed));
        var results = new SweepResults(latest, attempts);

        var best = Assert.Single(results.Cells).Best!;
        Assert.Equal((2, 2, 0.001, 1), (best.Run.Inflation, best.Rmse, best.RmseSe, best.Seeds));
        Assert.False(best.NeededRestart);
    }

    [Theory]
    [InlineData("{method: ienkf-q}", "")]
    [InlineData("{method: [enkf-det, ienkf-q, local-ienkf-q], T: [1, 2]}", "method T")]
    [InlineData("{method: ienkf-q, n: [40, 80]}", "n")]
    [InlineData("{method: ienkf-q, n: [40, 80], mq: 41}", "n")]
    [InlineData("{method: ienkf-q, mq: [41, ensemble]}", "mq")]
    [InlineData("{method: ienkf-q, model: [lorenz96, lorenz63]}", "model")]
    [InlineData("{method: ienkf-q, variant: [transform, bundle], seed: [1, 2]}", "variant")]
    public void Only_what_the_user_varied_names_a_cell(string grid, string keys) =>
        Assert.Equal(keys, string.Join(' ', Variation.In(Synthetic.Sweep($"grid: {grid}").Results(_ => 1).Cells)));

    /// <summary>A row of RMSEs for each inflation, with an entry for each seed.</summary>
    private static SweepCell CellOf(params double?[][] rmse) =>
        ThreeSeeds.Results(run => rmse[(int)run.Get(Catalog.Inflation) - 1][run.Get(Catalog.Seed) - 1]).Cells[0];
}
