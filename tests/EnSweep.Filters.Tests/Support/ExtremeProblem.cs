namespace EnSweep.Filters.Tests;

/// <summary>A valid problem in which each setting and magnitude is, by the seed, either ordinary or absurd.</summary>
internal sealed class ExtremeProblem
{
    private readonly Random _random;
    private readonly double[] _observedUnits;

    public ExtremeProblem(Method method, int seed)
    {
        _random = new Random(seed);
        var n = OneOf(1, 2, 3, 5, 9, 20);
        var m = OneOf(2, 3, 5, 12);
        var common = Magnitude(110);
        var isUneven = Rarely();
        double[] units = [.. Enumerable.Range(0, n).Select(_ => common * (isUneven ? Magnitude(20) : 1))];
        var observations = new StridedObservations(n, OneOf(1, 1, 2, 7), Rarely() ? Magnitude(100) : 0);
        _observedUnits = [.. Enumerable.Range(0, observations.Size).Select(i => units[observations.SiteOf(i)])];
        var hasNoise = !Rarely();
        System = new StateSpace(
            NewModel(n), OneOf(1, 5), hasNoise ? NewCovariance(units) : Covariance.ScaledIdentity(n, 0),
            observations, NewCovariance(_observedUnits))
        {
            Scales = Rarely() ? units : null,
            Geometry = Rarely() ? NewGeometry(n) : null,
        };

        var spread = Rarely() ? 0 : Magnitude(25);
        var distinct = Rarely() ? 2 : m;
        var draws = Dense.Gaussian(n, m, seed);
        Members = Mat.Build.Dense(n, m, (i, j) => units[i] * (1 + spread * draws[i, j % distinct]));

        var variant = OneOf(Enum.GetValues<Variant>());
        Options = new FilterOptions
        {
            Method = method,
            Inflation = OneOf(1, 1.5, Magnitude(30)),
            Rotate = Rarely(),
            Tolerance = Rarely() ? 0 : 0.01 * Magnitude(300),
            MaxIterations = OneOf(1, 3, 10),
            Variant = variant == Variant.Joint && method == Method.LocalIenkfQ ? Variant.Transform : variant,
            Epsilon = 1e-4 * Magnitude(300),
            NoiseMembers = Rarely() ? 3 : null,
            NoiseInEnsembleSpace = Rarely(),
            CorrectObservationError = Rarely(),
            Localization = OneOf(0.5, 2, double.PositiveInfinity, Magnitude(320)),
            LocalizationShift = OneOf(0, 1, int.MinValue, int.MaxValue),
            AddNoise = OneOf(Enum.GetValues<AddNoise>()),
            FiniteSize = Rarely() ? Magnitude(300) : 0,
            Lag = OneOf(1, 3),
            Window = OneOf(1, 2, 3),
            ResampleBelow = OneOf(0, 0.3, 1),
            Jitter = Rarely() ? 0 : Magnitude(300),
            BackgroundScale = Magnitude(300),
            Climatology = new Climatology(units, NewCovariance(units)),
            EstimateModelError = hasNoise && Rarely(),
            Seed = (ulong)seed,
        };
    }

    public StateSpace System { get; }

    public Mat Members { get; }

    public FilterOptions Options { get; }

    public double[] NextObservations()
    {
        var size = Rarely() ? Magnitude(300) : 1;
        return [.. _observedUnits.Select(unit => Rarely() ? double.NaN : size * unit * (0.5 + _random.NextDouble()))];
    }

    private bool Rarely() => _random.Next(4) == 0;

    private T OneOf<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    /// <summary>1 half of the time, and else a finite number up to so many powers of ten away from it.</summary>
    private double Magnitude(double decades) => _random.Next(2) == 0
        ? 1
        : Math.Min(Math.Pow(10, decades * (2 * _random.NextDouble() - 1)), double.MaxValue);

    private IModel NewModel(int n) => n >= 4 && _random.Next(2) == 0
        ? new Lorenz96(n, OneOf(0, 8, Magnitude(30)), 0.05)
        : new LinearMap(Dense.Identity(n, Rarely() ? 0 : Magnitude(4)));

    private Covariance NewCovariance(double[] units)
    {
        var size = Magnitude(20);
        var shape = Rarely() ? Dense.Correlated(units.Length, 1, _random.Next()) : Dense.Identity(units.Length);
        return shape.MapIndexed((i, j, entry) => entry * (size * units[i]) * (size * units[j])).ToCovariance();
    }

    private Geometry NewGeometry(int n)
    {
        var places = Magnitude(300) * Dense.Gaussian(n, 2, _random.Next());
        foreach (var nowhere in Enumerable.Range(0, n).Where(_ => Rarely()))
            places.SetRow(nowhere, [double.NaN, double.NaN]);
        return new Geometry(places.ToArray(), [0, Rarely() ? 0 : Magnitude(300)]);
    }
}
