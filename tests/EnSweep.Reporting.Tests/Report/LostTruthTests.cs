using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Scoring;
using EnSweep.Experiments.Sweeps;
using EnSweep.Storage.Cells;
using EnSweep.Storage.Tables;
using EnSweep.Storage.Tests.Support;

namespace EnSweep.Reporting.Tests.Report;

public sealed class LostTruthTests : IDisposable
{
    private static readonly Sweep TwoSeeds = Synthetic.Sweep("grid: {method: etkf, inflation: 1, seed: [1, 2]}");

    private readonly ResultsFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(4.6, 0.97, "lost the truth 97%")]
    [InlineData(0.3, 0.002, "")]
    [InlineData(4.6, null, "lost the truth")]
    [InlineData(0.3, null, "")]
    public void Table_figure_and_report_say_when_the_best_run_lost_the_truth(double rmse, double? lost, string note)
    {
        var attempts = Attempts(rmse, _ => lost);

        ReportFiles.Write(_folder.Root, TwoSeeds, attempts);

        Assert.Equal(note, new CellTables(new SweepResults(TwoSeeds, attempts)).Best().Rows[0][^1]);
        Assert.Equal(note != "", File.ReadAllText(_folder["figures/rmse-method.svg"]).Contains("lost the truth"));
        Assert.Equal(note != "", File.ReadAllText(_folder["report.html"]).Contains("even the best run lost the truth"));
    }

    [Fact]
    public void Best_has_the_mean_of_a_score_only_if_every_seed_has_it()
    {
        TableFiles.Write(_folder.Root, TwoSeeds, Attempts(1, seed => seed == 1 ? null : 0.5));

        Assert.Equal([0.2, 1.5, null], _folder.Query("select spread, crps, lost from best")[0]);
        Assert.Equal([2.0, 0.5, 0.04], _folder.Query("select crps, lost, q_estimated from runs where seed = 2")[0]);
    }

    private static List<Attempt> Attempts(double rmse, Func<int, double?> lost) =>
    [
        .. from run in TwoSeeds.Runs()
           let seed = run.Get(Catalog.Seed)
           select run.Completed(rmse) with
           {
               Scores = MadeUpScores.Of(
                   rmse, 0.01, ("spread", 0.2), ("crps", seed), ("lost", lost(seed)), ("q_estimated", 0.04)),
           },
    ];
}
