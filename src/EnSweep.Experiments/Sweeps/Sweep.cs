using System.Collections.Immutable;
using EnSweep.Experiments.Models;
using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
using EnSweep.Experiments.Tuning;
using EnSweep.Input;
using EnSweep.Programs;

namespace EnSweep.Experiments.Sweeps;

internal enum TuningMode
{
    Exhaustive,
    Race,
}

/// <summary>A checked sweep file, with the matrices it names. <see cref="SweepReader"/> makes one.</summary>
internal sealed record Sweep(string Name, IReadOnlyList<Grid> Grids)
{
    public int Cycles { get; init; } = 100_000;

    public int Spinup { get; init; } = 5_000;

    public TuningMode Tuning { get; init; }

    public Tune Tune { get; init; } = Tune.Default;

    /// <summary>Further attempts of a run that diverges.</summary>
    public int Restarts { get; init; } = 2;

    public IReadOnlyList<FigureSpec> Figures { get; init; } = [];

    /// <summary>By the text that stands for them under <c>noise</c>.</summary>
    public IReadOnlyDictionary<string, NoiseMatrix> Matrices { get; init; } =
        ImmutableDictionary<string, NoiseMatrix>.Empty;

    /// <summary>The users' models and methods bound so far.</summary>
    public ImmutableDictionary<ProgramName, ProgramIdentity> Programs { get; private init; } = [];

    /// <summary>Those that have yet to declare themselves. <see cref="Runs"/> leaves out their runs.</summary>
    public IEnumerable<ProgramName> Unbound =>
        Grids.SelectMany(NamedPrograms.In).Distinct().Where(name => !Programs.ContainsKey(name));

    /// <summary>Binds the unbound programs that are among <paramref name="available"/>.</summary>
    /// <exception cref="BadInputException">A program does not fit the sweep, say its noise matrix.</exception>
    public Sweep Bind(IEnumerable<ProgramIdentity> available)
    {
        var found = available.IntersectBy(Unbound, NameOf).ToDictionary(NameOf);
        return found.Count == 0 ? this : SweepChecks.Checked(this with { Programs = Programs.AddRange(found) });
    }

    /// <summary>Binds every program, for a command that has no other node to wait for.</summary>
    public Sweep BindAll(IReadOnlyList<ProgramIdentity> available) => Bind(available, mayCome: _ => false);

    /// <summary>Binds what there is, and refuses a missing program unless a node may yet bring it.</summary>
    public Sweep Bind(IReadOnlyList<ProgramIdentity> available, Func<ProgramName, bool> mayCome)
    {
        var bound = Bind(available);
        return bound.Unbound.Where(name => !mayCome(name)).ToList() is [var missing, ..]
            ? throw NamedPrograms.Unknown(missing, Grids, available)
            : bound;
    }

    /// <summary>The size of a model that has one of its own: lorenz63, or a bound external model.</summary>
    public int? SizeOf(string model) =>
        ModelKind.Find(model)?.Size ?? Programs.GetValueOrDefault(new(Role.Model, model))?.Size;

    /// <summary>The union of the grids, each run once, in the file's order. Numbers take less room than ids.</summary>
    public IEnumerable<RunSpec> Runs() => Grids.SelectMany(RunsOf).DistinctBy(run => Convert.ToUInt64(run.Id, 16));

    public IEnumerable<RunSpec> RunsOf(Grid grid) => grid
        .Expand(FamiliesOf(grid).Where(family => NamedPrograms.In(family).All(Programs.ContainsKey)))
        .Select(Resolve);

    /// <summary>A grid's families, with what their programs have declared so far.</summary>
    public IEnumerable<Settings> FamiliesOf(Grid grid) =>
        grid.Families().Select(family => ProgramsOf(family).Aggregate(family, Declare));

    public IEnumerable<ProgramIdentity> ProgramsOf(Settings family) => OwnParameter.Distinguish(
        family, [.. NamedPrograms.In(family).Where(Programs.ContainsKey).Select(name => Programs[name])]);

    private static ProgramName NameOf(ProgramIdentity program) => program.AsNeeded().Program;

    private static Settings Declare(Settings family, ProgramIdentity program) => program.Parameters.Aggregate(
        family.With(VersionKey(family, program), program.Version),
        (settings, parameter) => settings.With(new OwnParameter(parameter.Name), parameter.Default));

    private static Parameter<string> VersionKey(Settings family, ProgramIdentity program) =>
        program.Role == Role.Method ? Catalog.MethodVersion
        : program.Name == family.Get(Catalog.Model) ? Catalog.ModelVersion
        : Assumed.ModelVersion;

    /// <summary>Fills in what follows from the other settings.</summary>
    private RunSpec Resolve(Settings settings)
    {
        if (settings[Catalog.N] is null)
            settings = settings.With(Catalog.N, SizeOf(settings.Get(Catalog.Model)));
        settings = settings.WithDefaults();
        if (Matrices.TryGetValue(settings.Get(Catalog.Noise), out var matrix))
            settings = settings.With(Catalog.NoiseHash, matrix.Hash);
        var assumed = RunIdentity.Departs(settings, Assumed.Noise)
            ? Matrices.GetValueOrDefault(settings.Get(Assumed.Noise))
            : null;
        if (assumed is not null)
            settings = settings.With(Assumed.NoiseHash, assumed.Hash);
        if (Revisions.Of(settings) is { } revision)
            settings = settings.With(Catalog.Revision, revision);
        NoiseMatrix[] files = (matrix ?? assumed) is null ? [] : [.. new[] { matrix, assumed }.OfType<NoiseMatrix>()];
        return new RunSpec(settings, Cycles, Spinup, files);
    }
}
