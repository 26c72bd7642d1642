using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;

namespace EnSweep.Results.Cells;

/// <summary>The attempts of the runs that differ in inflation and seed alone: a row of <c>best</c>.</summary>
/// <param name="run">Any of those runs.</param>
/// <param name="attempts">Their attempts.</param>
internal class Cell(RunSpec run, IReadOnlyList<Attempt> attempts)
{
    /// <summary>Stands for the cell's parameters. Its inflation and seed mean nothing here.</summary>
    public RunSpec Run => run;

    public IReadOnlyList<Attempt> Attempts => attempts;

    /// <summary>Null if no run completed.</summary>
    public Score? Best { get; } = Score.BestOf(attempts);

    public int DivergedAttempts => attempts.Count(attempt => attempt.Status == AttemptStatus.Diverged);

    public object? this[Parameter parameter] => run[parameter];

    /// <summary>Cells and their attempts, in an order that does not depend on when each attempt ended.</summary>
    public static List<Cell> AllIn(IEnumerable<Attempt> attempts)
    {
        var cells = attempts
            .GroupBy(attempt => attempt.Run.CellId, (_, members) => members
                .OrderBy(attempt => (attempt.Run.Inflation, attempt.Run.Get(Catalog.Seed), attempt.Number))
                .ToArray())
            .Select(members => new Cell(members[0].Run, members))
            .ToList();
        var order = new CellOrder([.. Catalog.OfCell, .. OwnKeysOf(cells)]);
        return [.. cells.OrderBy(cell => (cell.Run.Cycles, cell.Run.Spinup)).ThenBy(cell => cell, order)];
    }

    /// <summary>The parameters that the cells' programs declare.</summary>
    public static IEnumerable<Parameter> OwnKeysOf(IEnumerable<Cell> cells) =>
        OwnParameter.In(cells.Select(cell => cell.Run.Settings));
}
