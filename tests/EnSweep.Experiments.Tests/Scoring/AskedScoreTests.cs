using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Replays;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Scoring;
using EnSweep.Experiments.Twin;
using EnSweep.Programs;

namespace EnSweep.Experiments.Tests.Scoring;

/// <summary>The scores that a sweep asks for under <c>scores</c>, and <c>model_steps</c>.</summary>
public class AskedScoreTests
{
    private const string Everything =
        "scores: {groups: {land: 1-5, all: x}, observed: true, leads: [1, 7], log_score: true, ranks: true}";

    private const string RandomWalk =
        "cycles: 8000\nspinup: 50\nmodels: {walk: {next: {x: x}, initial: {x: 1}, spinup_steps: 0}}";

    private static readonly IProgramHost Host = ProgramCatalog.Empty.NewHost();

    public static TheoryData<string> Methods => [.. Catalog.MethodNames];

    /// <summary>The values are from a twin experiment in NumPy, and are means of two seeds of 6,000 cycles.</summary>
    [Fact]
    public void Lead_time_and_log_score_agree_with_a_separate_program()
    {
        var runs = Sample.Runs(
            "method: etkf, q: 0, m: 24, inflation: 1.02, seed: [1, 2]",
            "cycles: 6000\nspinup: 500\nscores: {leads: [10], log_score: true}").ConvertAll(ScoresOf);

        Assert.Equal(1, runs.Average(run => run["rmse_lead_10"]!.Value) / 0.491, 0.03);
        Assert.Equal(1.440, runs.Average(run => run["log_score"]!.Value), 0.005);
    }

    /// <summary>
    /// The Kalman filter of x ← x + N(0, 1), y = x + N(0, 1) has the analysis variance p = (√5 − 1)/2. The innovation
    /// then has the variance p + 2, and a forecast L cycles ahead p + L. Leads are sampled every third cycle.
    /// </summary>
    [Theory]
    [InlineData("method: etkf, m: 5, inflation: 1")]
    [InlineData("method: ekf, inflation: 1")]
    [InlineData("method: pf, m: 300, resample_below: 0.2, jitter: 0")]
    public void Random_walk_has_the_scores_of_the_exact_Kalman_filter(string method)
    {
        var p = (Math.Sqrt(5) - 1) / 2;
        double ErrorAt(int lead) => Math.Sqrt((1 - 2 / Math.PI) * (p + lead) / (8000 / 3.0));
        (string Name, double Value, double Error)[] exact =
        [
            ("log_score", (Math.Log(2 * Math.PI * (p + 2)) + 1) / 2, Math.Sqrt(0.5 / 8000)),
            ("rmse_lead_1", Math.Sqrt(2 / Math.PI * (p + 1)), ErrorAt(1)),
            ("rmse_lead_3", Math.Sqrt(2 / Math.PI * (p + 3)), ErrorAt(3)),
        ];

        var scores = ScoresOf(Sample.Runs(
            $"model: walk, q: 1, {method}", $"{RandomWalk}\nscores: {{leads: [1, 3], log_score: true}}").Single());

        Assert.All(exact, score =>
        {
            Assert.Equal(score.Value, scores[score.Name]!.Value, 3 * score.Error);
            Assert.InRange(scores[$"{score.Name}_se"]!.Value / score.Error, 0.6, 1.4);
        });
    }

    [Fact]
    public void Groups_and_their_errors_are_those_of_the_states_that_a_replay_shows()
    {
        var run = Sample.Runs(
            "method: letkf, m: 10, obs_stride: 2, inflation: 1.05",
            "cycles: 200\nspinup: 30\nscores: {groups: {coast: [3-5, x40]}, observed: true}").Single();
        var cycles = new Replayer(run, 1, run.TotalCycles, Host).Cycles().Skip(30).ToList();
        List<double> ErrorsAt(IEnumerable<int> sites) => cycles.ConvertAll(cycle =>
            Math.Sqrt(sites.Average(i => Math.Pow(cycle.Analysis![i] - cycle.Truth[i], 2))));
        var coast = ErrorsAt([2, 3, 4, 39]);
        var batches = coast.Chunk(25).Select(Enumerable.Average).ToList();

        var scores = ScoresOf(run);

        Assert.Equal(coast.Average(), scores["rmse_coast"]!.Value, 1e-12);
        Assert.Equal(
            Math.Sqrt(batches.Sum(mean => Math.Pow(mean - coast.Average(), 2)) / (7 * 8)),
            scores["rmse_coast_se"]!.Value,
            1e-12);
        Assert.Equal(ErrorsAt(Enumerable.Sequence(0, 38, 2)).Average(), scores["rmse_observed"]!.Value, 1e-12);
        Assert.Equal(ErrorsAt(Enumerable.Sequence(1, 39, 2)).Average(), scores["rmse_unobserved"]!.Value, 1e-12);
    }

    [Fact]
    public void Run_that_observes_everything_has_no_unobserved_error()
    {
        var scores = ScoresOf(Small("etkf", Everything, stride: 1));

        Assert.Null(scores["rmse_unobserved"]);
        Assert.Equal(scores.Rmse, scores["rmse_observed"]!.Value, 1e-12);
        Assert.Equal(scores.Rmse, scores["rmse_all"]!.Value, 1e-12);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Every_method_has_every_score_and_keeps_its_bits(string method)
    {
        var run = Small(method, Everything);

        RunScores plain = ScoresOf(Small(method, "")), asked = ScoresOf(run);

        Assert.All(plain.Names, name => Assert.Equal(plain[name], asked[name]));
        Assert.All(ScoreList.AddedBy(run.Settings), score => Assert.InRange(asked[score]!.Value, 0.01, 1000));
        Assert.Null(plain.RankCounts);
        Assert.Equal(0, asked.RankCounts!.Sum() % 12);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Neither_checkpoints_nor_the_traced_score_change_a_bit(string method)
    {
        var run = Small(method, Everything);
        var setup = SystemBuilder.TwinOf(run, 1, Host) with { TunedScore = "crps" };
        var twin = new TwinExperiment(setup);
        while (!twin.IsFinished)
        {
            twin.Advance(31);
            twin = TwinExperiment.Restore(setup, twin.Save());
        }

        Assert.Equal(ScoresOf(run), twin.Scores);
    }

    [Theory]
    [InlineData("method: etkf, m: 25, T: 3, inflation: 1.1", 75)]
    [InlineData("method: ienkf-q, m: 25, T: 2, inflation: 1.1, max_iterations: 3, tolerance: 1e-30", 150)]
    [InlineData("method: pf, m: 60, T: 2", 120)]
    [InlineData("method: 3dvar, T: 4", 4)]
    [InlineData("method: oi", 0)]
    public void Model_steps_count_the_filters_members_and_not_the_forecasts_for_scores(string grid, double steps) =>
        Assert.Equal(steps, ScoresOf(Sample.Runs(grid, $"cycles: 9\nspinup: 5\n{Everything}")[0])["model_steps"]);

    /// <summary>For a random walk both are exact, so the truth is like any draw from their analysis.</summary>
    [Theory]
    [InlineData("method: ekf, inflation: 1", 20)]
    [InlineData("method: pf, m: 399, resample_below: 0.2, jitter: 0", 400)]
    public void Ranks_of_an_exact_filter_are_flat(string method, int ranks)
    {
        var run = Sample.Runs($"model: walk, q: 1, {method}", $"{RandomWalk}\nscores: {{ranks: true}}").Single();

        var counts = ScoresOf(run).RankCounts!;

        Assert.Equal((ranks, 8000), (counts.Count, counts.Sum()));
        Assert.All(counts.Chunk(ranks / 5), fifth => Assert.Equal(1600, fifth.Sum(), tolerance: 160));
    }

    [Fact]
    public void Outer_ranks_are_rare_if_the_ensemble_is_too_wide()
    {
        var run = Sample.Runs("method: etkf, m: 24, inflation: 2", "cycles: 200\nspinup: 50\nscores: {ranks: true}")[0];

        var counts = ScoresOf(run).RankCounts!;

        Assert.Equal((25, 40 * 200), (counts.Count, counts.Sum()));
        Assert.InRange(counts[0] + counts[^1], 0, counts[12] / 2);
    }

    [Fact]
    public void Trace_is_of_the_tuned_score_from_cycle_zero_and_survives_a_change_of_that_score()
    {
        var run = Sample.Runs(
            "method: etkf, m: 25, inflation: 1.1", "cycles: 500\nspinup: 250\nscores: {log_score: true}").Single();
        var first = new ActiveRun(run, 1, null, Host, "here") { TunedScore = "log_score" };
        first.Advance(TimeSpan.MaxValue, stopAt: 400);

        var attempt = new ActiveRun(run, 1, first.Checkpoint(), Host, "here") { TunedScore = "crps" }
            .Advance(TimeSpan.MaxValue, run.TotalCycles)!;

        Assert.Equal(("log_score", 3), (attempt.Progress.Traced, attempt.Progress.Trace.Count));
        Assert.InRange(attempt.Progress.Trace[0], 1.4, 1.7);
        Assert.Equal(attempt.Scores!["log_score"]!.Value, attempt.Progress.Trace.Skip(1).Average(), 1e-12);
    }

    private static RunSpec Small(string method, string scores, int stride = 2) => Sample.Runs(
        $"method: {method}, n: 12, m: 14, inflation: 1.1, obs_stride: {stride}",
        $"cycles: 110\nspinup: 20\n{scores}").Single();

    private static RunScores ScoresOf(RunSpec run)
    {
        var attempt = new ActiveRun(run, 1, null, Host, "here").Advance(TimeSpan.MaxValue, run.TotalCycles)!;
        Assert.Null(attempt.Reason);
        return attempt.Scores!;
    }
}
