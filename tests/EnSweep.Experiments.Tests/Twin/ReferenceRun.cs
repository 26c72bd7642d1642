using System.Globalization;
using EnSweep.Experiments.Twin;
using EnSweep.Filters;

namespace EnSweep.Experiments.Tests.Twin;

/// <summary>A twin experiment in the paper's set-up: Lorenz-96, every variable observed with R = I.</summary>
internal sealed record ReferenceRun(Method Method, int T, double Q, int Members, double Inflation)
{
    private const double Dt = 0.05;
    private const int MaxSeeds = 10;
    private const double LostRatio = 5;

    public int Variables { get; init; } = 40;

    public int Stride { get; init; } = 1;

    public bool Rotate { get; init; }

    public bool IsCorrelated { get; init; }

    /// <summary>Further settings.</summary>
    public FilterOptions Options { get; init; } = new();

    /// <summary>
    /// The rows of rmse.csv: the settings, the RMSE (null where the run diverges), and the run's length.
    /// </summary>
    public static IReadOnlyList<(ReferenceRun Run, double? Rmse, int Cycles)> Table { get; } =
    [
        .. File.ReadLines(PathOf("rmse.csv")).Skip(1).Select(line => line.Split(',')).Select(cells => (
            new ReferenceRun(
                Enum.Parse<Method>(cells[0].Replace("-", ""), ignoreCase: true),
                (int)Number(cells[1]), Number(cells[2]),
                (int)Number(cells[3]), Number(cells[4]))
            {
                Rotate = bool.Parse(cells[5]),
                IsCorrelated = cells[6] == "raanes",
            },
            cells[7] == "diverges" ? (double?)null : Number(cells[7]),
            (int)Number(cells[8].Split(' ')[0]))),
    ];

    public static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "reference", file);

    public TwinSetup Setup(int cycles, int spinup, int attempt = 1)
    {
        var observations = new StridedObservations(Variables, Stride, 0);
        var noise = IsCorrelated ? RaanesNoise() : Covariance.ScaledIdentity(Variables, 1);
        var system = new StateSpace(
            new Lorenz96(Variables, 8, Dt), T, noise.Scale(Q * T), observations,
            Covariance.ScaledIdentity(observations.Size, 1));
        var options = Options with
        {
            Method = Method,
            Inflation = Inflation,
            Rotate = Rotate,
            LocalizationShift = (int)Math.Round(6 * T * Dt),
        };
        return new TwinSetup(
            system, [.. Enumerable.Repeat(8.0, Variables)], Members, options, 1, attempt, cycles, spinup);
    }

    /// <summary>
    /// The mean RMSE over so many cycles, or null after a divergence. At the table's tightest inflation the reference
    /// too loses the truth every 20,000 cycles or so, and stays lost: the next seed then supplies the missing cycles.
    /// </summary>
    public double? Rmse(int cycles, Variant variant = Variant.Transform)
    {
        var setup = Setup(int.MaxValue, spinup: 0);
        setup = setup with { Options = setup.Options with { Variant = variant } };
        var (wanted, blocks) = (cycles / TwinExperiment.TraceBlock, new List<double>());
        for (var seed = 1; seed <= MaxSeeds && blocks.Count < wanted; seed++)
        {
            var twin = new TwinExperiment(setup with { Seed = seed });
            var length = Math.Min(1 + wanted - blocks.Count, TwinExperiment.MaxTraceBlocks);
            bool IsLost() => twin.Trace is [var first, .., var last] && last > LostRatio * first;
            while (twin.Trace.Count < length && !twin.IsFinished && !IsLost())
                twin.Advance(TwinExperiment.TraceBlock);
            if (twin.Divergence is not null)
                return null;

            // The first block is the spin-up, and a loss begins in the block before it shows.
            blocks.AddRange(twin.Trace.Skip(1).SkipLast(IsLost() ? 2 : 0));
        }
        return blocks.Count == wanted ? blocks.Average() : double.PositiveInfinity;
    }

    /// <summary>EnKF-Rand is the noisiest method and the cheapest, so it runs for five times as long.</summary>
    public int CyclesToCheck(int inTable) => Method == Method.EnkfRand ? 5 * inTable : inTable;

    public override string ToString() =>
        $"{Method} T={T} q={Q} m={Members} inflation={Inflation}{(IsCorrelated ? " raanes" : "")}";

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private Covariance RaanesNoise()
    {
        var matrix = new double[Variables, Variables];
        for (var i = 0; i < Variables; i++)
        {
            for (var j = 0; j < Variables; j++)
            {
                var distance = Math.Min(Math.Abs(i - j), Variables - Math.Abs(i - j));
                matrix[i, j] = Math.Exp(-distance * distance / 30.0) + (i == j ? 0.1 : 0);
            }
        }
        return Covariance.FromMatrix(matrix);
    }
}
