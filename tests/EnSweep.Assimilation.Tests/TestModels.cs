using EnSweep.Filters;
using EnSweep.Programs;

namespace EnSweep.Assimilation.Tests;

/// <summary>Stand-ins for a user's program. On the linear ones the Kalman filter is the right answer.</summary>
internal sealed class TestModels : IProgramHost
{
    /// <summary>The last is not where its variable is.</summary>
    private static readonly double[,] Stations = { { 0 }, { 50 }, { 0 } };

    private static readonly Dictionary<string, Map> All = new()
    {
        ["still1"] = new(1, x => x),
        ["still2"] = new(2, x => x),
        ["still3"] = new(3, x => x),
        ["decay"] = new(1, x => 0.9 * x),
        ["decay3"] = new(3, x => 0.9 * x),
        ["apart"] = new(3, x => x) { Geometry = new(new double[,] { { 0 }, { 1 }, { 50 } }, null, Stations) },
        ["rate"] = new(3, x => x) { Geometry = new(new[,] { { 0 }, { 100 }, { double.NaN } }) },
        ["still12"] = new(12, x => x),
        ["ramp"] = new(1, x => x) { Slope = 1 },
        ["root"] = new(1, Math.Sqrt),
        ["bounded"] = new(1, Math.Sqrt) { Bounds = new([0], [double.PositiveInfinity]) },
    };

    public static ProgramCatalog Catalog { get; } =
        new([.. All.Select(model => new ProgramIdentity(model.Key, "1", model.Value.Size))], () => new TestModels());

    public LoadedModel Load(string name, IReadOnlyDictionary<string, double>? parameters = null) =>
        new(All[name], new double[All[name].Size]) { Geometry = All[name].Geometry, Bounds = All[name].Bounds };

    public void Dispose()
    {
    }

    private sealed record Map(int Size, Func<double, double> Step) : IModel
    {
        public Geometry? Geometry { get; init; }

        public Bounds? Bounds { get; init; }

        /// <summary>Each step adds this times its number.</summary>
        public double Slope { get; init; }

        public void Advance(Ensemble ensemble, int steps) => Advance(ensemble, steps, firstStep: 0);

        public void Advance(Ensemble ensemble, int steps, long firstStep)
        {
            for (var i = 0; i < Size * steps; i++)
            {
                foreach (ref var x in ensemble.Row(i % Size))
                    x = Step(x) + (Slope * (firstStep + (i / Size)));
            }
        }
    }
}
