using System.Runtime.InteropServices;

namespace EnSweep.Filters;

/// <summary>
/// Finds the points within reach of a taper. The points are sorted into boxes as wide as the taper reaches, and only
/// the boxes that hold some take memory. So the search is linear, and allocates nothing once its sizes have settled.
/// A point that lies nowhere is near every centre, with a taper of 1.
/// </summary>
/// <param name="periods">The length at which each dimension wraps round, or 0.</param>
/// <param name="length">The taper's half-width c. It reaches 2c.</param>
internal sealed class PointIndex(double[] periods, double length)
{
    /// <summary>The most pairs of neighbours, which take 12 bytes each.</summary>
    private const int MaxPairs = 50_000_000;

    private const int None = -1;

    private readonly Point3 _periods = Point3.Of(periods);
    private readonly List<Point3> _points = [];
    private readonly List<int> _nowhere = [], _candidates = [];

    /// <summary>Each box's first point, and each point's successor in its box.</summary>
    private readonly Dictionary<Point3, int> _firstInBox = [];
    private readonly List<int> _next = [];

    /// <summary>Replaces the points.</summary>
    public PointIndex Of(ReadOnlySpan<Point3> points)
    {
        _points.Clear();
        _points.AddRange(points);
        _nowhere.Clear();
        _firstInBox.Clear();
        CollectionsMarshal.SetCount(_next, points.Length);
        for (var point = points.Length - 1; point >= 0; point--)
        {
            if (points[point].LiesNowhere)
            {
                _nowhere.Add(point);
                continue;
            }
            var box = BoxOf(points[point]);
            _next[point] = _firstInBox.GetValueOrDefault(box, None);
            _firstInBox[box] = point;
        }
        return this;
    }

    /// <summary>Lists the points near each centre, with their tapers.</summary>
    /// <param name="centres">Where the tapers are centred.</param>
    /// <param name="into">Receives the lists.</param>
    /// <param name="nowhereReachesAll">
    /// Whether a centre that lies nowhere gets every point. A variable needs no such list, since it is analysed apart.
    /// </param>
    /// <param name="ascending">Whether each list must be in the points' order, which takes time.</param>
    /// <exception cref="ArgumentException">There are too many pairs.</exception>
    public void Find(ReadOnlySpan<Point3> centres, Neighbourhoods into, bool nowhereReachesAll, bool ascending = true)
    {
        into.Clear();
        Point3? lastBox = null;
        foreach (var centre in centres)
        {
            // Successive centres are mostly in one box, and then have the same candidates.
            var box = BoxOf(centre);
            if (box != lastBox)
                FindCandidates(box, nowhereReachesAll, ascending);
            lastBox = box;
            AddNear(centre, into);
            if (into.Pairs > MaxPairs)
            {
                throw new ArgumentException(
                    $"A localization of {length} makes over {MaxPairs:N0} pairs of neighbours, the limit. Lower it.");
            }
        }
    }

    private static double Gap(double one, double other, double period)
    {
        var gap = Math.Abs(one - other);
        if (period == 0)
            return gap;
        gap = gap < period ? gap : gap % period;
        return gap < period - gap ? gap : period - gap;
    }

    private void AddNear(Point3 centre, Neighbourhoods into)
    {
        // This spares most candidates the root. It is a little wide, so that the taper alone decides at the edge.
        var squaredReach = 4.001 * length * length;
        var points = CollectionsMarshal.AsSpan(_points);
        foreach (var candidate in CollectionsMarshal.AsSpan(_candidates))
        {
            var point = points[candidate];
            var x = Gap(centre.X, point.X, _periods.X);
            var y = Gap(centre.Y, point.Y, _periods.Y);
            var z = Gap(centre.Z, point.Z, _periods.Z);
            var squares = centre.LiesNowhere || point.LiesNowhere ? 0 : x * x + y * y + z * z;
            if (squares <= squaredReach && Neighbourhoods.GaspariCohn(Math.Sqrt(squares) / length) is > 0 and var taper)
                into.Add(candidate, taper);
        }
        into.EndList();
    }

    private void FindCandidates(Point3 box, bool nowhereReachesAll, bool ascending)
    {
        _candidates.Clear();
        if (box.LiesNowhere && nowhereReachesAll)
        {
            for (var point = 0; point < _points.Count; point++)
                _candidates.Add(point);
            return;
        }

        _candidates.AddRange(_nowhere);
        int across = BoxesAround(0), along = BoxesAround(1), up = BoxesAround(2);
        for (var i = 0; i < across * along * up && !box.LiesNowhere; i++)
        {
            var other = new Point3(
                Beside(0, box.X, i % across),
                Beside(1, box.Y, i / across % along),
                Beside(2, box.Z, i / across / along));
            for (var point = _firstInBox.GetValueOrDefault(other, None); point != None; point = _next[point])
                _candidates.Add(point);
        }
        if (ascending)
            _candidates.Sort();
    }

    /// <summary>A box and the two beside it, unless a period holds fewer than three.</summary>
    private int BoxesAround(int axis) =>
        axis >= periods.Length ? 1 : _periods[axis] > 0 ? (int)Math.Min(3, BoxesPerPeriod(axis)) : 3;

    /// <summary>The box itself, the next, or the one before. NaN where doubles cannot tell them apart.</summary>
    private double Beside(int axis, double index, int which)
    {
        var beside = which == 0 ? index : which == 1 ? index + 1 : index - 1;
        return which > 0 && beside == index ? double.NaN : Wrapped(axis, beside);
    }

    private Point3 BoxOf(Point3 point) => new(IndexAlong(0, point.X), IndexAlong(1, point.Y), IndexAlong(2, point.Z));

    private double IndexAlong(int axis, double coordinate) => axis >= periods.Length ? 0 : Wrapped(
        axis, Math.Floor(coordinate / (_periods[axis] > 0 ? _periods[axis] / BoxesPerPeriod(axis) : 2 * length)));

    /// <summary>The boxes in one period. The cap keeps the arithmetic on their numbers exact.</summary>
    private double BoxesPerPeriod(int axis) => Math.Clamp(Math.Floor(_periods[axis] / (2 * length)), 1, 1e9);

    private double Wrapped(int axis, double index)
    {
        var boxes = BoxesPerPeriod(axis);
        return _periods[axis] == 0 || (index >= 0 && index < boxes) ? index : (index % boxes + boxes) % boxes;
    }
}
