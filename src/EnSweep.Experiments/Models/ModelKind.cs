using EnSweep.Experiments.Parameters;
using EnSweep.Filters;
using EnSweep.Programs;

namespace EnSweep.Experiments.Models;

/// <summary>A built-in model, declared once. Each takes <c>dt</c>.</summary>
/// <param name="Name">Its name in sweep files.</param>
/// <param name="Size">Its variables; null for a ring that takes <c>n</c> and <c>forcing</c>.</param>
/// <param name="Build">Makes it from a run's settings.</param>
internal sealed record ModelKind(string Name, int? Size, Func<Settings, LoadedModel> Build)
{
    public static ModelKind Lorenz96 { get; } = new("lorenz96", Size: null, run => new(
        new Lorenz96(run.Get(Catalog.N), run.Get(Catalog.Forcing), run.Get(Catalog.Dt)),
        [.. Enumerable.Repeat(run.Get(Catalog.Forcing), run.Get(Catalog.N))]));

    public static IReadOnlyList<ModelKind> All { get; } =
    [
        Lorenz96,
        new("lorenz63", Size: 3, run => new(new Lorenz63(run.Get(Catalog.Dt)), [1, 1, 1])),
        Lorenz96 with
        {
            Name = "lorenz96-two-scale",
            Truth = run => new Lorenz96TwoScale(run.Get(Catalog.N), run.Get(Catalog.Forcing), run.Get(Catalog.Dt)),
            TruthCost = 100,
        },
    ];

    /// <summary>What moves the truth, if that has further variables, after those that a filter knows.</summary>
    public Func<Settings, IModel>? Truth { get; init; }

    /// <summary>Its rough nanoseconds for a known variable and a step.</summary>
    public double TruthCost { get; init; }

    public static IEnumerable<string> Names => All.Select(kind => kind.Name);

    /// <summary>Null for the name of a user's model.</summary>
    public static ModelKind? Find(string name) => All.FirstOrDefault(kind => kind.Name == name);

    public static bool IsRing(string name) => Find(name) is { Size: null };
}
