using System.Collections.Immutable;
using EnSweep.Experiments.Models;
using EnSweep.Experiments.Parameters;
using EnSweep.Experiments.Runs;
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

    /// <summary>Further attempts of a run that diverges.</summary>
    public int Restarts { get; init; } = 2;

    public IReadOnlyList<FigureSpec> Figures { get; init; } = [];

    /// <summary>By the text that stands for them under <c>noise</c>.</summary>
    public IReadOnlyDictionary<string, NoiseMatrix> Matrices { get; init; } =
        ImmutableDictionary<string, NoiseMatrix>.Empty;

    /// <summary>The external models bound so far, by name.</summary>
    public ImmutableDictionary<string, ProgramIdentity> Models { get; private init; } = [];

    /// <summary>External models of unknown version and size. <see cref="Runs"/> leaves out their runs.</summary>
    public IEnumerable<string> UnboundModels => Grids
        .SelectMany(grid => grid[Catalog.Model].Values.Cast<string>())
        .Distinct()
        .Where(name => SizeOf(name) is null && !ModelKind.IsRing(name));

    /// <summary>Binds the unbound models that are among <paramref name="available"/>.</summary>
    /// <exception cref="BadInputException">A model does not fit the sweep, say its noise matrix.</exception>
    public Sweep Bind(IEnumerable<ProgramIdentity> available)
    {
        var found = available.IntersectBy(UnboundModels, model => model.Name).ToDictionary(model => model.Name);
        return found.Count == 0 ? this : SweepChecks.Checked(this with { Models = Models.AddRange(found) });
    }

    /// <summary>Binds every model, for a command that has no other node to wait for.</summary>
    public Sweep BindAll(IReadOnlyList<ProgramIdentity> available)
    {
        var bound = Bind(available);
        if (bound.UnboundModels.FirstOrDefault() is not { } missing)
            return bound;
        var place = Grids.Select(grid => grid[Catalog.Model]).First(axis => axis.Values.Contains(missing)).Place;
        string[] known = [.. ModelKind.Names, .. available.Select(model => model.Name)];
        throw place.Error(
            $"unknown model '{missing}'. {Wording.Suggest(missing, known)} "
            + $"A model of your own needs --model {missing}=COMMAND.");
    }

    /// <summary>The size of a model that has one of its own: lorenz63, or a bound external model.</summary>
    public int? SizeOf(string model) => ModelKind.Find(model)?.Size ?? Models.GetValueOrDefault(model)?.Size;

    /// <summary>The union of the grids, each run once, in the file's order.</summary>
    public IEnumerable<RunSpec> Runs() => Grids
        .SelectMany(grid => grid.Expand())
        .Select(Resolve)
        .OfType<RunSpec>()
        .DistinctBy(run => run.Id);

    /// <summary>Fills in what follows from the model and the noise. Null while the model is unbound.</summary>
    public RunSpec? Resolve(Settings settings)
    {
        var model = settings.Get(Catalog.Model);
        if (SizeOf(model) is { } size)
            settings = settings.With(Catalog.N, size)
                .With(Catalog.ModelVersion, Models.GetValueOrDefault(model)?.Version);
        if (settings[Catalog.N] is null)
            return null;

        if (settings[Catalog.Mq] is null && Catalog.Mq.AppliesTo(settings))
            settings = settings.With(Catalog.Mq, RunIdentity.FullNoiseRank(settings));
        if (Matrices.TryGetValue(settings.Get(Catalog.Noise), out var matrix))
            settings = settings.With(Catalog.NoiseHash, matrix.Hash);
        return new RunSpec(settings, Cycles, Spinup, matrix);
    }
}
