using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Scoring;
using EnSweep.Experiments.Sweeps;
using EnSweep.Programs;
using EnSweep.Reporting.Comparisons;
using EnSweep.Storage.Cells;
using EnSweep.Storage.Tests.Support;

namespace EnSweep.Reporting.Tests.Comparisons;

public sealed class PairingTests(ITestOutputHelper output)
{
    /// <summary>
    /// Errors with a memory of ten cycles, of which a share is common to both methods. Their true difference is 0.
    /// </summary>
    [Theory]
    [Trait("Tier", "Slow")]
    [InlineData(2000, 1, 0.9, 1000, 0.6)]
    [InlineData(2000, 1, 0.0, 1000, 1.4)]
    [InlineData(2000, 3, 0.9, 400, 0.6)]
    [InlineData(20_000, 1, 0.9, 400, 0.4)]
    [InlineData(100_000, 1, 0.9, 200, 0.5)]
    public void Two_errors_cover_the_true_difference(int cycles, int seeds, double common, int trials, double mostRatio)
    {
        var sweep = SweepOf(cycles, $"seed: {{from: 1, to: {seeds}}}");
        var (random, runs) = (new Random(1), sweep.Runs().GroupBy(run => run.Get(Catalog.Seed)).ToList());

        var contests = Enumerable.Range(0, trials)
            .Select(_ => ContestOf(sweep, [.. runs.SelectMany(pair => Simulate([.. pair], common, random))]));

        AssertCovers([.. contests], truth: 0, mostRatio);
    }

    [Fact]
    [Trait("Tier", "Slow")]
    public void Two_errors_cover_the_mean_difference_of_real_filters_over_many_truths()
    {
        using var host = ProgramCatalog.Empty.NewHost();
        Attempt Compute(RunSpec run) => new ActiveRun(run, 1, null, host, "").Advance(TimeSpan.MaxValue, 2200);

        var contests = Enumerable.Range(1, 300)
            .Select(seed => SweepOf(2000, $"n: 8, m: 9, seed: {seed}"))
            .Select(sweep => ContestOf(sweep, [.. sweep.Runs().Select(Compute)]))
            .ToList();

        AssertCovers(contests, contests.Average(contest => contest.Difference!.Value), mostRatio: 0.3);
    }

    [Fact]
    public void Error_that_the_traces_do_not_show_is_not_cancelled()
    {
        var sweep = SweepOf(100_000, "seed: 1");
        var calm = Simulate([.. sweep.Runs()], common: 1, new Random(1));
        var lostLate = calm.Select(run => run with { Scores = run.Scores!.With(("rmse_se", 1)) });

        Assert.Equal(0, ContestOf(sweep, calm).Error!.Value, 1e-12);
        Assert.Equal(Math.Sqrt(2), ContestOf(sweep, [.. lostLate]).Error!.Value, 1e-3);
    }

    private static Sweep SweepOf(int cycles, string grid) =>
        Synthetic.Sweep($"cycles: {cycles}\nspinup: 200\ngrid: {{method: [etkf, denkf], inflation: 1.05, {grid}}}");

    private static ComparisonRow ContestOf(Sweep sweep, Attempt[] attempts) =>
        new Comparison(new SweepResults(sweep, attempts), "etkf", "denkf").Rows.Single();

    private static Attempt[] Simulate(RunSpec[] pair, double common, Random random)
    {
        var scores = Array.ConvertAll(pair, run => new RmseSeries(run.Cycles, run.Spinup));
        var sums = new double[2];
        var errors = new double[2];
        for (var cycle = 0; cycle < pair[0].TotalCycles; cycle++)
        {
            var weather = Math.Sqrt(common) * (random.NextDouble() - 0.5);
            for (var i = 0; i < 2; i++)
            {
                errors[i] = (0.9 * errors[i]) + weather + (Math.Sqrt(1 - common) * (random.NextDouble() - 0.5));
                scores[i].Add(1 + (errors[i] / 10));
                sums[i] += cycle < pair[i].Spinup ? 0 : 1 + (errors[i] / 10);
            }
        }

        return [.. pair.Select((run, i) => run.Completed(0) with
        {
            Progress = new(1, run.TotalCycles, 0, scores[i].Trace, ""),
            Scores = MadeUpScores.Of(sums[i] / run.Cycles, scores[i].StandardError, ("spread", 1)),
        })];
    }

    /// <param name="contests">Independent of each other.</param>
    /// <param name="truth">Their expected difference.</param>
    /// <param name="mostRatio">Of the paired error to that of independent runs.</param>
    private void AssertCovers(List<ComparisonRow> contests, double truth, double mostRatio)
    {
        var covered = contests.Average(each => Math.Abs(each.Difference!.Value - truth) < 2 * each.Error ? 1 : 0);
        var ratio = contests.Average(contest => contest.Error!.Value)
            / contests.Average(contest => double.Hypot(contest.ScoreA!.RmseSe!.Value, contest.ScoreB!.RmseSe!.Value));
        output.WriteLine($"covered {covered:P1}, paired over independent {ratio:0.00}");
        Assert.InRange(covered, 0.92, 0.997);
        Assert.InRange(ratio, 0, mostRatio);
    }
}
