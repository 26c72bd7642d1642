using System.Globalization;
using EnSweep.Experiments.Twin;
using EnSweep.Filters;

namespace EnSweep.Experiments.Tests.Twin;

/// <summary>A twin experiment in the paper's set-up: Lorenz-96, every variable observed with R = I.</summary>
internal sealed record ReferenceRun(Method Method, int T, double Q, int Members, double Inflation)
{
    private const double Dt = 0.05;

    public int Variables { get; init; } = 40;

    public int Stride { get; init; } = 1;

    public bool Rotate { get; init; }

    public bool IsCorrelated { get; init; }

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
        var options = new FilterOptions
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
    /// The median RMSE of five seeds that share the cycles, or null if most diverge. One long run would not do: at
    /// the table's tightest inflations any implementation loses the truth now and then, and stays lost.
    /// </summary>
    public double? Rmse(int cycles, Variant variant = Variant.Transform)
    {
        const int Seeds = 5;
        var setup = Setup(cycles / Seeds, spinup: Math.Max(50, 500 / T));
        var scores = Enumerable.Range(1, Seeds).Select(seed =>
        {
            var twin =
                new TwinExperiment(setup with { Seed = seed, Options = setup.Options with { Variant = variant } });
            twin.Advance(int.MaxValue);
            return twin.Divergence is null ? twin.Statistics.Rmse : double.PositiveInfinity;
        });
        return scores.Order().ElementAt(Seeds / 2) is var median && double.IsFinite(median) ? median : null;
    }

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
