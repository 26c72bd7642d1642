using EnSweep.Reporting.View;
using EnSweep.Storage.Cells;
using EnSweep.Storage.Tests.Support;

namespace EnSweep.Reporting.Tests.View;

public sealed class CellDetailsTests
{
    private static readonly SweepCell Cell = Synthetic
        .Sweep("restarts: 0\ngrid: {method: etkf, inflation: [1, 2, 3, 4], seed: [1, 2]}")
        .Results(run => run.Inflation == 4 ? null : 1 + Math.Abs(run.Inflation!.Value - 2.25)).Cells[0];

    [Fact]
    public void Candidates_come_best_first_and_one_without_a_score_says_why() => Assert.Equal(
        [("2", 1.25, null), ("3", 1.75, null), ("1", 2.25, null), ("4", null, "diverged")],
        new CellDetails(Cell, most: 10).Candidates.Select(c => (c.Tuned.Single(), c.Best?.Scores.First(), c.Status)));

    [Fact]
    public void Where_not_all_attempts_fit_those_that_went_wrong_and_the_winners_stay()
    {
        var details = new CellDetails(Cell, most: 4);

        Assert.Equal(8, details.AttemptCount);
        Assert.Equal(
            ["2 1 completed ", "2 2 completed ", "4 1 diverged overflow", "4 2 diverged overflow"],
            details.Attempts.Select(each => $"{each.Tuned.Single()} {each.Seed} {each.Status} {each.Reason}"));
    }
}
