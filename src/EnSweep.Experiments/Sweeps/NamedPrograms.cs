using EnSweep.Programs;

namespace EnSweep.Experiments.Sweeps;

/// <summary>Finds the users' programs that settings name: what is neither built in nor equations.</summary>
public static class NamedPrograms
{
    private static readonly (Parameter Key, Role Role)[] Keys =
        [(Catalog.Model, Role.Model), (Assumed.Model, Role.Model), (Catalog.Method, Role.Method)];

    /// <summary>The names that a user's program may not have.</summary>
    public static IEnumerable<string> Reserved(Role role) =>
        BuiltIn(role).Where(name => !MayReplaceBuiltIn(new(role, name)));

    /// <summary>Whether the name is a built-in model's that a program may have, to take that model's place.</summary>
    public static bool MayReplaceBuiltIn(ProgramName program) =>
        program.Role == Role.Model && ModelKind.Find(program.Name) is { YieldsToPrograms: true };

    /// <summary>The programs without which the grid cannot run.</summary>
    public static IEnumerable<ProgramName> In(Grid grid) => PossibleIn(grid).Where(name => !MayReplaceBuiltIn(name));

    /// <summary>The programs that the grid uses if they are available.</summary>
    public static IEnumerable<ProgramName> PossibleIn(Grid grid) =>
        Keys.SelectMany(key => Among(key.Role, grid[key.Key].Values, grid.Models)).Distinct();

    public static IEnumerable<ProgramName> PossibleIn(Settings run) =>
        Keys.SelectMany(key => Among(key.Role, [run[key.Key]], run.Models)).Distinct();

    /// <summary>Whether the name is a likely typo of a built-in method's, such as ienkfq.</summary>
    public static bool IsMisspeltMethod(ProgramName program) => program is { Role: Role.Method, Name: var name }
        && !char.IsAsciiDigit(name[^1])
        && Math.Abs((Wording.Nearest(name, Catalog.MethodNames)?.Length ?? int.MaxValue) - name.Length) <= 1;

    public static BadInputException Unknown(
        ProgramName missing, IEnumerable<Grid> grids, IEnumerable<ProgramIdentity> available)
    {
        var axis = grids.SelectMany(grid => Keys.Where(key => key.Role == missing.Role).Select(key => grid[key.Key]))
            .First(axis => axis.Values.Contains(missing.Name));
        var offered = available.Where(program => program.Role == missing.Role).Select(program => program.Name)
            .Concat(missing.Role == Role.Model ? grids.First().Models.Equations.Keys : []);
        var otherwise = missing.Role == Role.Model ? $", or its equations under '{ModelsKey.Name}'" : "";
        return axis.Place.Error(
            $"unknown {missing}. {Wording.Suggest(missing.Name, [.. BuiltIn(missing.Role).Union(offered)])} "
            + $"A {missing.Key} of your own needs {missing.Flag}{otherwise}.");
    }

    private static IEnumerable<string> BuiltIn(Role role) => role == Role.Model ? ModelKind.Names : Catalog.MethodNames;

    private static IEnumerable<ProgramName> Among(Role role, IEnumerable<object?> names, ModelSet models) => names
        .OfType<string>()
        .Except(Reserved(role))
        .Except(role == Role.Model ? models.Equations.Keys : [])
        .Select(name => new ProgramName(role, name));
}
