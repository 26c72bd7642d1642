namespace EnSweep.Filters.Tests;

/// <summary>
/// All the observations that could be made of a ring, in two forms that must agree: as a system that takes batches of
/// some of them, and as a fixed network of all of them, in which the others are missing.
/// </summary>
internal sealed record Catalogue(StateSpace Batched, StateSpace Fixed, Action<ObservationBatch, int, double> Add)
{
    public const int N = 12, Members = 6;

    private static readonly Scene Lorenz = Scene.Lorenz(N, Members, steps: 1);

    private static readonly StateSpace Base =
        Lorenz.System with { Scales = [.. Enumerable.Range(0, N).Select(i => 1 + 0.1 * i)] };

    public static string[] Names => ["distinct sites", "positions", "function", "correlated"];

    public static Ensemble FirstEnsemble => Lorenz.Members.ToEnsemble();

    public static Catalogue Named(string name) => name switch
    {
        "distinct sites" => DistinctSites(),
        "correlated" => CorrelatedValuesOfAnOperator(),
        _ => SitesAndPositions(square: name == "function" ? 0.02 : 0),
    };

    /// <summary>Fills the batch with some of the observations, and returns all with NaN for the others.</summary>
    public double[] Fill(ObservationBatch batch, IEnumerable<int> chosen, int seed)
    {
        var observed = new Ensemble(Fixed.Observations.Size, Members);
        Fixed.Observations.Observe(FirstEnsemble, observed);
        var values = observed.ToMatrix().Mean() + Dense.Gaussian(observed.Variables, 1, seed).Column(0);
        var all = values.Select(_ => double.NaN).ToArray();
        batch.Clear();
        foreach (var i in chosen)
            Add(batch, i, all[i] = values[i]);
        return all;
    }

    private static double VarianceOf(int observation) => 0.5 + 0.1 * observation;

    private static Covariance Variances(int count) =>
        Covariance.Diagonal([.. Enumerable.Range(0, count).Select(VarianceOf)]);

    private static Catalogue DistinctSites() => new(
        Base with { Batches = new() { HasDistinctSites = true } },
        Base with { ObservationError = Variances(N) },
        (batch, i, value) => batch.Add(i, value, VarianceOf(i)));

    /// <summary>The whole numbers are sites. One is there twice, and one position is between the ring's ends.</summary>
    private static Catalogue SitesAndPositions(double square)
    {
        double[] places = [0, 0.25, 3, 3, 4.5, 11.75, 7, 8.125, 2, 9.5, 10, 5.5, 6, 1.5];
        var hats = Mat.Build.Dense(
            places.Length, N, (i, j) => Math.Max(0, 1 - Math.Abs(Math.IEEERemainder(places[i] - j, N))));
        var ring = Mat.Build.Dense(N, 1, (i, _) => i).ToArray();
        var geometry = new Geometry(ring, [N]);
        var grid = new FieldGrid(geometry, 0, N);
        void Bend(Ensemble values)
        {
            for (var i = 0; i < values.Variables; i++)
            {
                foreach (ref var x in values.Row(i))
                    x += square * x * x;
            }
        }

        return new(
            Base with { Geometry = geometry, Batches = new() { Function = square == 0 ? null : Bend } },
            Base with
            {
                Observations = new Bent(hats, square),
                ObservationError = Variances(places.Length),
                Geometry = new Geometry(ring, [N], Mat.Build.DenseOfColumnArrays(places).ToArray()),
            },
            (batch, i, value) =>
            {
                if (double.IsInteger(places[i]))
                    batch.Add((int)places[i], value, VarianceOf(i));
                else
                    batch.Add(grid, [places[i]], value, VarianceOf(i));
            });
    }

    /// <summary>Every other observation has four times the variance that R gives it.</summary>
    private static Catalogue CorrelatedValuesOfAnOperator()
    {
        var errors = Dense.Correlated(N, 0.8, seed: 5);
        var scaled = errors.MapIndexed((i, j, r) => (1 + i % 2) * (1 + j % 2) * r);
        var system = Base with { Observations = new Bent(Dense.Identity(N) + 0.1 * Dense.Gaussian(N, N, 6), 0) };
        return new(
            system with { ObservationError = errors.ToCovariance(), Batches = new() },
            system with { ObservationError = scaled.ToCovariance() },
            (batch, i, value) => batch.Add(i, value, i % 2 == 0 ? null : 4 * errors[i, i]));
    }

    /// <summary>z + a·z², where z is a matrix times x. It allocates nothing.</summary>
    private sealed class Bent(Mat matrix, double square) : ILocatedObservations
    {
        public int Size => matrix.RowCount;

        public int SiteOf(int observation) => observation;

        public void Observe(Ensemble states, Ensemble observed)
        {
            for (var i = 0; i < Size * states.Members; i++)
            {
                var z = 0.0;
                for (var j = 0; j < N; j++)
                    z += matrix[i % Size, j] * states[j, i / Size];
                observed[i % Size, i / Size] = z + square * z * z;
            }
        }
    }
}
