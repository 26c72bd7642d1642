using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Sweeps;
using EnSweep.Results.Cells;

namespace EnSweep.Results.Figures;

/// <summary>The charts of a sweep: those that its file asks for, or else a sensible choice.</summary>
/// <param name="Charts">To draw.</param>
/// <param name="LeftOut">How many more it would take to show every cell.</param>
internal sealed record ChartPlan(IReadOnlyList<Chart> Charts, int LeftOut)
{
    private const int MostCharts = 12;
    private const int ComfortableCurves = 8;

    public static ChartPlan For(SweepResults results) => results.Sweep.Figures is [_, ..] figures
        ? new([.. figures.Select(figure => AsAsked(figure, results.Cells))], LeftOut: 0)
        : Choose(results.Cells);

    private static Chart AsAsked(FigureSpec figure, IEnumerable<SweepCell> cells) => ChartBuilder.Build(
        figure.Name, figure.Title, figure.X, [.. cells.Where(cell => figure.Shows(cell.Run.Settings))]);

    private static ChartPlan Choose(IReadOnlyList<SweepCell> cells)
    {
        var axes = cells.Count == 0 ? [] : ChooseAxes(cells).ConvertAll(x => (X: x, Panels: PanelsOf(x, cells)));
        var charts = axes.SelectMany(axis => axis.Panels.Select((panel, index) => ChartBuilder.Build(
            axis.Panels.Count == 1 ? $"rmse-{axis.X}" : $"rmse-{axis.X}-{index + 1}", null, axis.X, panel)));
        return new([.. charts.Take(MostCharts)], Math.Max(0, axes.Sum(axis => axis.Panels.Count) - MostCharts));
    }

    /// <summary>Crowded charts are split by one parameter after another. Rival methods stay together.</summary>
    private static List<List<SweepCell>> PanelsOf(Parameter x, IReadOnlyList<SweepCell> cells)
    {
        List<List<SweepCell>> panels = [[.. cells]];
        var keys = ChartBuilder.CurveKeys(x, cells).Except([Catalog.Method]);
        foreach (var key in keys.OrderBy(key => cells.Any(cell => cell[key] is null)))
        {
            if (panels.Exists(panel => IsCrowded(x, panel)))
                panels = [.. panels.SelectMany(panel => Split(panel, key))];
        }

        return panels;
    }

    /// <summary>A cell that the key does not apply to, such as a baseline, is a rival in every part.</summary>
    private static IEnumerable<List<SweepCell>> Split(List<SweepCell> panel, Parameter key)
    {
        var byUse = panel.ToLookup(cell => Variation.Choice(cell, key) is not null);
        return ChartBuilder.Split(byUse[true], [key])
            .DefaultIfEmpty([])
            .Select(part => (List<SweepCell>)[.. part, .. byUse[false]]);
    }

    /// <summary>The number that takes the most values; failing that each tuned parameter, and then a word.</summary>
    private static List<Parameter> ChooseAxes(IReadOnlyList<SweepCell> cells)
    {
        var tuned = cells[0].Tune.Keys;
        var varying = Variation.In(cells).Except(tuned).ToList();
        var number = varying
            .Where(key => key.IsNumeric || key == Catalog.Mq)
            .MaxBy(key => cells.Select(cell => cell[key]).OfType<object>().Distinct().Count());
        var searched = tuned.Where(key => cells.Any(cell => cell.ValuesOf(key).Count > 1));
        return number is null ? [.. searched.DefaultIfEmpty(varying.FirstOrDefault(Catalog.Method))] : [number];
    }

    /// <summary>No split would help a chart that has one curve for each method.</summary>
    private static bool IsCrowded(Parameter x, List<SweepCell> cells) =>
        ChartBuilder.Split(cells, ChartBuilder.CurveKeys(x, cells)).Count
        > Math.Max(ComfortableCurves, cells.DistinctBy(cell => cell.Method).Count());
}
