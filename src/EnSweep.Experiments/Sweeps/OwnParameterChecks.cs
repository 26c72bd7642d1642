using EnSweep.Experiments.Parameters;
using EnSweep.Input;

namespace EnSweep.Experiments.Sweeps;

/// <summary>Holds the parameters that a sweep names against those that its programs declare.</summary>
internal static class OwnParameterChecks
{
    public static void Check(Sweep sweep)
    {
        foreach (var grid in sweep.Grids)
        {
            CheckClashes(sweep, grid);
            RequireDeclared(sweep, [grid], "grid", grid.Axes);
        }

        var drawn = sweep.Figures.SelectMany(figure => figure.Where.SelectMany(axes => axes)
            .Concat(figure.Axes.Concat(figure.Panels).Select(key => new Axis(key, [], figure.Place))));
        var tuned = sweep.Tune.Keys.Select(key => new Axis(key, [], sweep.Tune.Place));
        RequireDeclared(sweep, sweep.Grids, "sweep", tuned.Concat(drawn));
    }

    private static void CheckClashes(Sweep sweep, Grid grid)
    {
        foreach (var family in grid.Families())
        {
            var declared = sweep.ProgramsOf(family).SelectMany(program => program.Parameters);
            if (declared.CountBy(key => key.Name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(key => key.Value > 1)
                is { Key: { } name })
            {
                throw grid.Place.Error(
                    $"the {string.Join(" and the ", NamedPrograms.In(family))} both declare the parameter '{name}', "
                    + "which has one column. Rename one.");
            }
        }
    }

    /// <summary>Waits until all the programs are bound, since any of them may declare a parameter.</summary>
    private static void RequireDeclared(Sweep sweep, IReadOnlyList<Grid> grids, string of, IEnumerable<Axis> axes)
    {
        if (!grids.SelectMany(NamedPrograms.In).All(sweep.Programs.ContainsKey))
            return;
        var declared = grids.SelectMany(grid => grid.Families()).SelectMany(sweep.ProgramsOf)
            .SelectMany(program => program.Parameters, (_, key) => key.Name).Distinct().ToList();
        foreach (var axis in axes)
        {
            if (axis.Parameter is not OwnParameter { DeclaredName: var name }
                || declared.Contains(name, StringComparer.OrdinalIgnoreCase))
                continue;
            var cure = Catalog.FindKey(name) is not null ? $"It is built in: move it out of '{OwnParameter.Group}'."
                : declared.Count > 0 ? Wording.Suggest(name, declared)
                : $"Remove it, or declare it in your program: in Python, pass parameters={{\"{name}\": DEFAULT}}.";
            throw axis.Place.Error($"no model or method of this {of} declares the parameter '{name}'. {cure}");
        }
    }
}
