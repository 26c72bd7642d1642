using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Sweeps;
using EnSweep.Reporting.Claims;
using EnSweep.Storage.Cells;
using EnSweep.Storage.Tests.Support;

namespace EnSweep.Reporting.Tests.Claims;

public sealed class PaperClaimsTests
{
    private const string BeatsBaselines = "IEnKF-Q beats IEnKF-Rand and IEnKF-Det at every T.";

    private static readonly Sweep Figure1 = SweepFiles.Load("fig1");

    private static readonly Sweep Everything =
        new("everything", [.. SweepFiles.Load("paper").Grids, .. SweepFiles.Load("variants").Grids]);

    [Fact]
    public void All_claims_hold_in_a_world_that_is_as_the_paper_says()
    {
        var judgements = Judge(Everything.Results(AsThePaperSays, error: 1e-5));

        Assert.Equal(PaperClaims.All, judgements.Select(judgement => judgement.Claim));
        Assert.All(judgements, judgement => Assert.Equal(Verdict.Holds, judgement.Verdict));
    }

    [Fact]
    public void No_claim_holds_in_a_world_that_is_the_other_way_round()
    {
        var judgements = Judge(Everything.Results(TheOtherWayRound, error: 1e-5));

        Assert.Equal(PaperClaims.All.Count, judgements.Count);
        Assert.All(judgements, judgement => Assert.Equal(Verdict.DoesNotHold, judgement.Verdict));
    }

    // With errors of 0.005 each, two standard errors of the difference are 0.014.
    [Theory]
    [InlineData(0.516, "Holds")]
    [InlineData(0.512, "TooFewCycles")]
    [InlineData(0.488, "TooFewCycles")]
    [InlineData(0.484, "DoesNotHold")]
    [InlineData(null, "Holds")]
    public void One_comparison_decides_once_it_is_beyond_its_error(double? rivalAtSeven, string verdict)
    {
        var results = Figure1.Results(error: 0.005, rmse: run => (run.Get(Catalog.Method), run.Get(Catalog.T)) switch
        {
            ("ienkf-q", _) => 0.5,
            ("ienkf-det", 7) => rivalAtSeven,
            _ => 0.6,
        });

        Assert.Equal(verdict, VerdictOn(BeatsBaselines, results).ToString());
    }

    [Theory]
    [InlineData(1, "Holds")]
    [InlineData(-1, "TooFewCycles")]
    public void A_lead_within_the_runs_own_errors_decides_if_they_rise_and_fall_together(int sign, string verdict)
    {
        static bool Leads(RunSpec run) => run[Catalog.Method] is "ienkf-q";
        var results = new SweepResults(Figure1, Figure1.Attempts(run => Leads(run) ? 0.5 : 0.505, error: 0.005))
        {
            TraceOf = (attempt, _) => [.. Enumerable.Range(0, 256)
                .Select(block => 0.5 + ((Leads(attempt.Run) ? 0.05 : sign * 0.05) * Math.Sin(block / 9.0)))],
        };

        Assert.Equal(verdict, VerdictOn(BeatsBaselines, results).ToString());
    }

    [Fact]
    public void A_method_that_diverged_beats_nothing() =>
        Assert.Equal(Verdict.DoesNotHold, VerdictOn(BeatsBaselines, Figure1.Results(_ => null)));

    [Fact]
    public void Very_short_runs_decide_nothing() =>
        Assert.Equal(
            Verdict.TooFewCycles, VerdictOn(BeatsBaselines, (Figure1 with { Cycles = 300 }).Results(AsThePaperSays)));

    [Theory]
    [InlineData(AttemptStatus.Failed)]
    [InlineData(AttemptStatus.Diverged)]
    [InlineData(AttemptStatus.Pruned)]
    internal void A_rival_that_failed_or_has_attempts_left_has_not_lost(AttemptStatus status)
    {
        var attempts = Figure1.Runs()
            .Select(run => run[Catalog.Method] is "ienkf-q" ? run.Completed(0.5) : run.Stopped(status));

        Assert.Equal(Verdict.Unfinished, VerdictOn(BeatsBaselines, new SweepResults(Figure1, attempts)));
    }

    [Theory]
    [InlineData(2000, null, "Holds")]
    [InlineData(2000, 2.5, "TooFewCycles")]
    [InlineData(100_000, 2.5, "DoesNotHold")]
    public void Only_a_run_of_the_papers_length_shows_that_a_method_can_finish(int cycles, double? rmse, string verdict)
    {
        var results = (SweepFiles.Load("fig4") with { Cycles = cycles }).Results(_ => rmse);

        Assert.Equal(verdict, VerdictOn("cannot finish", results).ToString());
    }

    [Theory]
    [InlineData("{method: [ienkf-q, ienkf-det, ienkf-rand], T: {from: 1, to: 12}, inflation: 1.2}", 1)]
    [InlineData("{method: [ienkf-q, ienkf-det, ienkf-rand], T: {from: 1, to: 9}}", 0)]
    [InlineData("{method: [ienkf-q, ienkf-det, ienkf-rand], T: {from: 1, to: 10}, forcing: 9}", 0)]
    public void A_users_sweep_gets_the_claims_whose_cells_it_holds(string grid, int claims) =>
        Assert.Equal(claims, Judge(Synthetic.Sweep($"grid: {grid}").Results(_ => 0.5)).Count);

    private static List<Judgement> Judge(SweepResults results) => new Evidence(results).Judge(PaperClaims.All);

    private static Verdict VerdictOn(string statement, SweepResults results) =>
        Judge(results).Single(judgement => judgement.Claim.Statement.Contains(statement)).Verdict;

    /// <summary>Every method trails IEnKF-Q by a handicap that grows with q and vanishes at m = 41.</summary>
    private static double? AsThePaperSays(RunSpec run)
    {
        var (t, q, m) = (run.Get(Catalog.T), run.Get(Catalog.Q), run.Get(Catalog.M));
        var leader = q == 0.5 && t == 10 ? 0.94 : 0.6 - (0.002 * m);
        var handicap = (q < 0.003 ? 0.01 : run[Catalog.Noise] is "raanes" ? 0.6 : 0.1) * (41 - m) / 21;
        return run.Get(Catalog.Method) switch
        {
            "ienkf-q" => leader * (run[Catalog.Mq] is "ensemble" ? 1.05 : 1),
            "local-ienkf-q" => 0.54,
            "ienkf-rand" or "ienkf-det" => q == 0.5 && t == 10 ? null : leader * (1 + handicap),
            _ => t == 10 ? 2 : leader * (1 + (2 * handicap)),
        };
    }

    private static double? TheOtherWayRound(RunSpec run) => run.Get(Catalog.Method) switch
    {
        "ienkf-q" => run[Catalog.Variant] is "joint" ? 3 : run[Catalog.Noise] is "raanes" ? 4 : 2,
        "local-ienkf-q" => 3,
        "ienkf-rand" or "ienkf-det" => run[Catalog.RCorrection] is true ? 1.5 : 1,
        _ => 0.5,
    };
}
