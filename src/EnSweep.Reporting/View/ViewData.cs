using System.Globalization;
using EnSweep.Experiments.Scoring;
using EnSweep.Reporting.Figures;

namespace EnSweep.Reporting.View;

/// <summary>
/// What the results view shows of a sweep, as JSON for the scripts in <c>Page/</c>.
/// A parameter's value is text, as in a sweep file.
/// </summary>
internal sealed class ViewData(SweepResults results, SideBySide table, ChartPlan plan)
{
    public int CellCount => results.Cells.Count;

    public int FinishedCount => results.Cells.Count(cell => cell.IsFinished);

    /// <summary>The RMSE, and each other score that some winner has.</summary>
    public IEnumerable<ScoreData> Scores =>
        from each in Score.All.Index()
        let measure = each.Item
        where measure == Score.Rmse || results.Cells.Any(cell => cell.Best?.Mean(measure) is not null)
        select new ScoreData(measure.Name, measure.Title, each.Index, measure.IsLowerBetter);

    public IEnumerable<AxisData> Keys => table.Keys.Select(key => AxisData.Of(
        key, table.Cells.OrderBy(cell => cell[key], CellOrder.Of(key)!).Select(cell => Variation.Choice(cell, key))));

    public IEnumerable<AxisData> Tuned => results.Sweep.Tune.Keys.Select(key => AxisData.Of(key, []));

    public IEnumerable<SideBySide.Rival> Rivals => table.Rivals;

    public object Look => LookData.For([.. table.Rivals.Select(rival => rival.Method).Distinct()]);

    public IEnumerable<SideBySide.Row> Rows => table.Rows;

    public IEnumerable<CellData> Cells => table.Cells.Select(cell => new CellData(
        cell.Id,
        table.ColumnOf(cell),
        table.ValuesOf(cell),
        cell.Tune.Keys.Select(key => SideBySide.Text(cell.Chosen(key))),
        BestData.Of(cell.Best),
        cell.Notes()));

    public IEnumerable<FigureData> Figures => plan.Charts.Select(chart => new FigureData(chart, results.Sweep.Tune));

    public static ViewData Of(SweepResults results) => new(results, new SideBySide(results), ChartPlan.For(results));

    /// <summary>Rounds to seven digits, which is more than the view shows and halves the JSON.</summary>
    public static double? Rounded(double? number) => number is { } value
        ? double.Parse(value.ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
        : null;

    /// <summary>A score, and its index in <see cref="BestData"/>. It is ranked if lower is better.</summary>
    public sealed record ScoreData(string Name, string Title, int Index, bool IsRanked);

    public sealed record CellData(
        string Id, int Column, string?[] Values, IEnumerable<string?> Tuned, BestData? Best, IEnumerable<string> Notes);
}

/// <summary>A candidate's result. The scores follow <see cref="Score.All"/>; the error is the RMSE's.</summary>
internal sealed record BestData(IEnumerable<double?> Scores, double? Error, int Seeds, bool IsLost, bool IsRestarted)
{
    public static BestData? Of(CandidateResult? score) => score is null ? null : new(
        Score.All.Select(measure => ViewData.Rounded(score.Mean(measure))),
        ViewData.Rounded(score.RmseSe),
        score.Seeds,
        score.HasLostTheTruth,
        score.NeededRestart);
}
