namespace EnSweep.Filters;

/// <summary>
/// Successive variables of the state that lie on a grid, so that an <see cref="ObservationBatch"/> can interpolate
/// between them. Each combination of the coordinates along the axes must hold one of them, in any order. The spacing
/// may be uneven. It never changes, so filters and threads may share it.
/// </summary>
public sealed class FieldGrid
{
    private const string Cure = "Name the variables of one field, or observe them at their sites.";

    private readonly Axis[] _axes;

    /// <summary>The variable at each node of the grid, with the first axis running fastest.</summary>
    private readonly int[] _variableAt;

    /// <summary>Finds the grid.</summary>
    /// <param name="geometry">The system's geometry. Null is the ring, on which variable i lies at i.</param>
    /// <param name="firstVariable">The field's first variable, from 0.</param>
    /// <param name="count">The number of its variables. Without a geometry they must be the whole ring.</param>
    /// <exception cref="ArgumentException">The variables do not lie on a grid.</exception>
    public FieldGrid(Geometry? geometry, int firstVariable, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(firstVariable);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        Require.That(geometry is not null || firstVariable == 0,
            "A part of the state can be interpolated only if the model gives its coordinates.");
        var all = geometry is null ? Point3.Ring(count) : Point3.Rows(geometry.Variables);
        var subject = $"Variables {firstVariable + 1L} to {(long)firstVariable + count} cannot be interpolated";
        Require.That(count <= all.Length - firstVariable, $"{subject}: there are only {all.Length}.");
        var points = all[firstVariable..(firstVariable + count)];
        Require.That(!points.Any(point => point.LiesNowhere), $"{subject}: some of them lie nowhere. {Cure}");

        _axes = [.. (geometry?.Periods ?? [count]).Select(
            (period, axis) => new Axis([.. points.Select(point => point[axis]).Distinct().Order()], period))];
        Require.That(_axes.All(axis => axis.IsWithinPeriod),
            $"{subject}: their coordinates span a whole period or more. Give them within one period.");
        Require.That(points.Distinct().Count() == count, $"{subject}: some of them lie at the same point. {Cure}");
        Require.That(_axes.Aggregate(1.0, (nodes, axis) => nodes * axis.Nodes.Length) == count,
            $"{subject}: they do not fill a grid of {string.Join(" × ", _axes.Select(axis => axis.Nodes.Length))} "
            + $"points. {Cure}");

        _variableAt = new int[count];
        foreach (var (i, point) in points.Index())
        {
            var node = 0;
            for (var axis = _axes.Length - 1; axis >= 0; axis--)
                node = node * _axes[axis].Nodes.Length + Array.BinarySearch(_axes[axis].Nodes, point[axis]);
            _variableAt[node] = firstVariable + i;
        }
    }

    /// <summary>Appends the corners of the cell around a position that have a weight, and those weights.</summary>
    internal void AddCorners(ReadOnlySpan<double> position, List<int> variables, List<double> weights)
    {
        if (position.Length != _axes.Length)
        {
            throw new ArgumentException(
                $"The position has {position.Length} coordinates, but the field's points have {_axes.Length}.");
        }
        Span<(int Below, int Above, double Share)> cell = stackalloc (int, int, double)[_axes.Length];
        for (var axis = 0; axis < _axes.Length; axis++)
            cell[axis] = _axes[axis].Bracket(position[axis]) ?? throw Outside(position, axis);

        for (var corner = 0; corner < 1 << _axes.Length; corner++)
        {
            var node = 0;
            var weight = 1.0;
            for (var axis = _axes.Length - 1; axis >= 0; axis--)
            {
                var (below, above, share) = cell[axis];
                var isAbove = (corner >> axis & 1) == 1;
                node = node * _axes[axis].Nodes.Length + (isAbove ? above : below);
                weight *= isAbove ? share : 1 - share;
            }
            if (weight == 0)
                continue;
            variables.Add(_variableAt[node]);
            weights.Add(weight);
        }
    }

    private ArgumentException Outside(ReadOnlySpan<double> position, int axis) => new(
        $"The position ({string.Join(", ", position.ToArray())}) is outside the field, whose {"xyz"[axis]} runs from "
        + $"{_axes[axis].Nodes[0]} to {_axes[axis].Nodes[^1]}. Move it inside, or leave it out.");

    /// <param name="nodes">The coordinates, ascending.</param>
    /// <param name="period">The length at which the axis wraps round, or 0.</param>
    private sealed class Axis(double[] nodes, double period)
    {
        /// <summary>
        /// The gap from the last node round to the first is a cell if at most twice the widest other.
        /// </summary>
        private readonly bool _isClosed = nodes.Length > 1 && period > 0
            && nodes[0] + period - nodes[^1] <= 2 * nodes.Zip(nodes.Skip(1), (below, above) => above - below).Max();

        public double[] Nodes => nodes;

        public bool IsWithinPeriod => period == 0 || nodes[^1] - nodes[0] < period;

        /// <summary>The nodes on either side, and the share of the way between them. Null outside the grid.</summary>
        public (int Below, int Above, double Share)? Bracket(double x)
        {
            if (!double.IsFinite(x))
                return null;
            if (period > 0 && (x < nodes[0] || x > nodes[^1]))
                x = nodes[0] + ((x - nodes[0]) % period + period) % period;

            var found = Array.BinarySearch(nodes, x);
            if (found >= 0)
                return (found, found, 0);
            var above = ~found;
            if (above == nodes.Length && _isClosed)
                return (above - 1, 0, (x - nodes[^1]) / (nodes[0] + period - nodes[^1]));
            return above == 0 || above == nodes.Length
                ? null
                : (above - 1, above, (x - nodes[above - 1]) / (nodes[above] - nodes[above - 1]));
        }
    }
}
