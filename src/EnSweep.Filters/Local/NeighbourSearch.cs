namespace EnSweep.Filters;

/// <summary>Finds neighbours among a problem's variables and observations, on its geometry or else on a ring.</summary>
internal sealed class NeighbourSearch(Problem problem)
{
    /// <summary>The most pairs of neighbours, which take 12 bytes each.</summary>
    private const int MaxPairs = 50_000_000;

    private readonly double[] _periods = problem.System.Geometry?.Periods ?? [problem.Variables];
    private readonly double _length = problem.Options.Localization;

    /// <summary>The coordinates of the variables, a row for each.</summary>
    public double[,] Variables => field ??= problem.System.Geometry?.Variables ?? OnRing(shift: 0);

    public double[,] Observations => field ??= problem.System.Geometry?.Observations ?? AtSites(
        problem.System.Observations as ILocatedObservations ?? throw new ArgumentException(
            "A local method must know where each observation is made, and this observation operator does not say. " +
            "Use a global method, implement ILocatedObservations, or give the Geometry their coordinates."));

    /// <summary>The coordinates of a ring's sites, each moved on by the shift.</summary>
    public double[,] OnRing(int shift) =>
        Table(problem.Variables, (site, _) => RingDomains.Wrap((long)site + shift, problem.Variables));

    public bool HasNowhereObservations =>
        Enumerable.Range(0, Observations.GetLength(0)).Any(i => Geometry.LiesNowhere(Observations, i));

    /// <summary>
    /// The points within reach of each centre, with their tapers. The points are sorted into boxes as wide as the taper
    /// reaches, so that the search is linear. A point that lies nowhere is near every centre, with a taper of 1.
    /// </summary>
    /// <param name="centres">A row of coordinates for each centre.</param>
    /// <param name="points">A row of coordinates for each point.</param>
    /// <param name="nowhereReachesAll">
    /// Whether a centre that lies nowhere gets every point. A variable needs no such list, since it is analysed apart.
    /// </param>
    /// <exception cref="ArgumentException">There are too many pairs.</exception>
    public Neighbourhoods Near(double[,] centres, double[,] points, bool nowhereReachesAll = false)
    {
        var all = Enumerable.Range(0, points.GetLength(0));
        int[] nowhere = [.. all.Where(point => Geometry.LiesNowhere(points, point))];
        var boxes = all.Except(nowhere).ToLookup(point => BoxOf(points, point));
        var starts = new int[centres.GetLength(0) + 1];
        List<int> near = [];
        List<double> tapers = [];
        for (var centre = 0; centre < starts.Length - 1; centre++)
        {
            var candidates = Geometry.LiesNowhere(centres, centre)
                ? nowhereReachesAll ? all : nowhere
                : Around(BoxOf(centres, centre)).SelectMany(box => boxes[box]).Concat(nowhere).Order();
            foreach (var point in candidates)
            {
                if (Neighbourhoods.GaspariCohn(Distance(centres, centre, points, point) / _length) is > 0 and var taper)
                {
                    near.Add(point);
                    tapers.Add(taper);
                }
            }
            starts[centre + 1] = near.Count <= MaxPairs ? near.Count : throw new ArgumentException(
                $"A localization of {_length} makes over {MaxPairs:N0} pairs of neighbours, the limit. Lower it.");
        }
        return new Neighbourhoods(starts, [.. near], [.. tapers]);
    }

    private double[,] AtSites(ILocatedObservations observations) =>
        Table(observations.Size, (observation, axis) => Variables[observations.SiteOf(observation), axis]);

    private double[,] Table(int rows, Func<int, int, double> coordinate)
    {
        var table = new double[rows, _periods.Length];
        for (var i = 0; i < rows; i++)
        {
            for (var axis = 0; axis < _periods.Length; axis++)
                table[i, axis] = coordinate(i, axis);
        }
        return table;
    }

    private double Distance(double[,] centres, int centre, double[,] points, int point)
    {
        if (Geometry.LiesNowhere(centres, centre) || Geometry.LiesNowhere(points, point))
            return 0;
        var squares = 0.0;
        for (var axis = 0; axis < _periods.Length; axis++)
        {
            var gap = Math.Abs(centres[centre, axis] - points[point, axis]);
            var period = _periods[axis];
            gap = period > 0 ? Math.Min(gap % period, period - gap % period) : gap;
            squares += gap * gap;
        }
        return Math.Sqrt(squares);
    }

    private (double, double, double) BoxOf(double[,] points, int point)
    {
        double Along(int axis) => axis >= _periods.Length ? 0 : Wrapped(axis, Math.Floor(
            points[point, axis] / (_periods[axis] > 0 ? _periods[axis] / BoxesPerPeriod(axis) : 2 * _length)));
        return (Along(0), Along(1), Along(2));
    }

    private IEnumerable<(double, double, double)> Around((double X, double Y, double Z) box)
    {
        IEnumerable<double> Along(int axis, double middle) => axis >= _periods.Length
            ? [0]
            : ((double[])[middle - 1, middle, middle + 1]).Select(index => Wrapped(axis, index)).Distinct();
        return from x in Along(0, box.X) from y in Along(1, box.Y) from z in Along(2, box.Z) select (x, y, z);
    }

    /// <summary>The boxes in one period. The cap keeps the arithmetic on their numbers exact.</summary>
    private double BoxesPerPeriod(int axis) => Math.Clamp(Math.Floor(_periods[axis] / (2 * _length)), 1, 1e9);

    private double Wrapped(int axis, double index) =>
        _periods[axis] > 0 ? (index % BoxesPerPeriod(axis) + BoxesPerPeriod(axis)) % BoxesPerPeriod(axis) : index;
}
