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

    /// <summary>The score that the sweep tunes by, and then each other one that some winner has.</summary>
    public IEnumerable<ScoreData> Scores =>
        from each in results.Scores.Index()
        let score = each.Item
        let isTunedBy = score.Equals(results.Sweep.Tune.By)
        where isTunedBy || results.Cells.Any(cell => cell.Best?.Mean(score) is not null)
        orderby !isTunedBy
        select new ScoreData(
            score.Name, score.Label, score.Title, each.Index, score.IsLowerBetter || isTunedBy, score.HasTrueZero);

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
        BestData.Of(cell.Best, results.Scores),
        cell.Notes()));

    public IEnumerable<FigureData> Figures => plan.Charts.Select(chart => new FigureData(chart, results.Sweep.Tune));

    public static ViewData Of(SweepResults results) => new(results, new SideBySide(results), ChartPlan.For(results));

    /// <summary>Rounds to seven digits, which is more than the view shows and halves the JSON.</summary>
    public static double? Rounded(double? number) => number is { } value
        ? double.Parse(value.ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
        : null;

    /// <summary>A score, and its index in <see cref="BestData"/>. It is ranked if lower is better.</summary>
    public sealed record ScoreData(string Name, string Label, string Title, int Index, bool IsRanked, bool IsRatio);

    public sealed record CellData(
        string Id, int Column, string?[] Values, IEnumerable<string?> Tuned, BestData? Best, IEnumerable<string> Notes);
}

/// <summary>A candidate's result. The scores and their errors follow <see cref="SweepResults.Scores"/>.</summary>
internal sealed record BestData(
    IEnumerable<double?> Scores, IEnumerable<double?> Errors, int Seeds, bool IsLost, bool IsRestarted)
{
    public static BestData? Of(CandidateResult? result, IReadOnlyList<Score> scores) => result is null ? null : new(
        scores.Select(score => ViewData.Rounded(result.Mean(score))),
        scores.Select(score => ViewData.Rounded(result.Error(score))),
        result.Seeds,
        result.HasLostTheTruth,
        result.NeededRestart);
}
