using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Scoring;
using EnSweep.Experiments.Sweeps;
using EnSweep.Input;

namespace EnSweep.Experiments.Tests.Scoring;

/// <summary>How a sweep file asks for scores, and names them.</summary>
public class ScoreKeyTests
{
    private const string Grid = "method: etkf, inflation: 1";

    [Theory]
    [InlineData("", "scores: {}")]
    [InlineData("", "scores: {observed: false, leads: [], groups: {}}")]
    [InlineData("", "tune_by: crps")]
    [InlineData("scores: {log_score: true}", "tune_by: log_score")]
    [InlineData("scores: {observed: yes}", "tune_by: RMSE_unobserved")]
    [InlineData("scores: {leads: [20, 5, 5]}", "scores: {leads: 20}\ntune_by: rmse_lead_5")]
    [InlineData("scores: {groups: {a: 1-3, b: x}}", "scores: {groups: {b: x, a: [3, 1 - 2]}}\ntune_by: rmse_b")]
    public void Two_ways_to_ask_for_the_same_give_the_same_runs(string one, string other) =>
        Assert.Equal(IdOf(one), IdOf(other));

    [Fact]
    public void Each_thing_that_is_asked_for_changes_the_identity()
    {
        string[] asked =
        [
            "", "groups: {a: 1}", "groups: {a: 2}", "groups: {b: 1}", "observed: true", "leads: 1", "leads: 2",
            "log_score: true", "ranks: true",
        ];

        Assert.Distinct(asked.Select(keys => IdOf($"scores: {{{keys}}}")));
    }

    [Fact]
    public void Names_that_look_like_other_things_stay_text_in_the_resolved_sweep_and_in_a_stored_run()
    {
        var sweep = Sample.Sweep("""
            scores: {groups: {no: 1, 1e3: "2, 4", océan: x, north-west: 7}}
            tune_by: rmse_1e3
            grid: {method: etkf, m: [10, 20], T: [1, 2, 3], inflation: 1}
            figures: [{x: model_steps}, {x: T, y: rmse}]
            """);

        var again = Sample.Sweep(sweep.ToYaml());

        Assert.Equal(sweep.Runs().Select(run => run.Id), again.Runs().Select(run => run.Id));
        Assert.Equal(
            ["rmse_1e3", "rmse_no", "rmse_north-west", "rmse_océan"],
            ScoreList.AddedBy(RunSpec.Decode(again.Runs().First().Encode()).Settings).Select(score => score.Name));
        Assert.Equal(
            [("model_steps", Catalog.M, "rmse_1e3"), (null, Catalog.T, "rmse")],
            again.Figures.Select(figure => (figure.XScore?.Name, figure.X, figure.Y.Name)));
    }

    [Theory]
    [InlineData("scores: {groups: {forecast: 1}}", "the column 'rmse_forecast' has another meaning")]
    [InlineData("scores: {groups: {Observed: 1}}", "the column 'rmse_Observed' has another meaning")]
    [InlineData("scores: {groups: {se: 1}}", "the column 'rmse_se' has another meaning")]
    [InlineData("scores: {groups: {sea: 1, sea_se: 2}}", "the column 'rmse_sea_se' has another meaning")]
    [InlineData("scores: {groups: {lead_5: 1}}", "the column 'rmse_lead_5' has another meaning")]
    [InlineData("scores: {groups: {'a]b': 1}}", "cannot name a group")]
    [InlineData("scores: {groups: {land: 1-20, 25}}", "quote a list")]
    [InlineData("scores: {groups: {sea: 21-41}}", "in the group 'sea', there is no site 41")]
    [InlineData("scores: {groups: {sea: z}}", "in the group 'sea', nothing is called 'z'")]
    [InlineData("scores: {leads: [0]}", "from 1 to 1,000")]
    [InlineData("scores: {logscore: true}", "Did you mean 'log_score'?")]
    [InlineData("scores: [log_score]", "must consist of keys with values")]
    [InlineData("tune_by: rmse_sea", "must be asked for under 'scores'")]
    [InlineData("tune_by: spred", "Did you mean 'spread'?")]
    [InlineData("figures: [{x: T, y: log_score}]", "must be asked for under 'scores'")]
    [InlineData("figures: [{x: [T, crps]}]", "sides of a heat map must be parameters")]
    [InlineData("figures: [{x: T, along: m}]", "'along' is for a figure whose 'x' is a score")]
    public void Mistake_is_refused_at_its_line_with_the_cure(string top, string message)
    {
        var error = Assert.Throws<BadInputException>(() => Sample.Runs(Grid, top)).Message;

        Assert.StartsWith("sweep.yaml:1", error);
        Assert.Contains(message, error);
    }

    [Fact]
    public void More_scores_than_a_coordinator_can_hold_are_refused() => Assert.Contains(
        "each with 11 scores",
        Assert.Throws<BadInputException>(() => Sample.Sweep("""
            scores: {leads: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]}
            grid: {method: etkf, inflation: 1, seed: {from: 1, to: 1000000}}
            """)).Message);

    private static string IdOf(string top) => Sample.Runs(Grid, top).Single().Id;
}
