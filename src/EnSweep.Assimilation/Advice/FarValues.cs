namespace EnSweep.Assimilation;

/// <summary>
/// Finds observations that are absurdly far from their forecast, as a fill value is. One that is assimilated drags the
/// state along, so the innovations that follow have the other sign until the filter has recovered.
/// </summary>
internal sealed class FarValues(int sensors)
{
    /// <summary>Standard deviations, or times the usual innovation where Q and R are too small.</summary>
    public const double Absurd = 10;

    private const int MostKept = 100;

    /// <summary>The sign of each sensor's last far innovation until it has recovered, and else 0.</summary>
    private readonly int[] _pull = new int[sensors];
    private readonly double[] _lastValue = [.. Enumerable.Repeat(double.NaN, sensors)];
    private readonly List<FarValue> _first = [];
    private double _squares;
    private long _ordinary, _seen, _distinct, _beyondKept;

    /// <summary>The first ones, judged again by all the innovations.</summary>
    public IEnumerable<FarValue> Found => _first.Where(far => far.Distance > Limit);

    public long Count => Found.Count() + _beyondKept;

    /// <summary>Whether so many different values are far that the filter is wrong, and not they.</summary>
    public bool AreTheRule => _distinct >= 3 && 4 * _distinct > _seen;

    public bool IsRecovering => _pull.Any(sign => sign != 0);

    private double Limit => Absurd * Math.Sqrt(Math.Max(1, _squares / Math.Max(1, _ordinary)));

    /// <returns>Whether the cycle is free of far values, and of their aftermath.</returns>
    public bool Add(TimedRow row, Expectation expected)
    {
        var (isClean, limit) = (true, Limit);
        foreach (var (i, value) in row.Values.Index().Where(cell => !double.IsNaN(cell.Item)))
        {
            _seen++;
            var z = expected.Normalised(i, value);
            var (isFar, sign) = (Math.Abs(z) > limit, z < 0 ? -1 : 1);
            if (sign != -_pull[i])
                _pull[i] = isFar ? sign : 0;
            if (isFar && sign == _pull[i])
                Keep(expected.Far(row, i));
            if (_pull[i] == 0)
                (_squares, _ordinary) = (_squares + (z * z), _ordinary + 1);
            isClean &= _pull[i] == 0;
        }

        return isClean;
    }

    private void Keep(FarValue far)
    {
        _distinct += far.Value == _lastValue[far.Sensor] ? 0 : 1;
        _lastValue[far.Sensor] = far.Value;
        if (_first.Count < MostKept)
            _first.Add(far);
        else
            _beyondKept++;
    }
}

/// <summary>An observation, and its distance from its forecast in standard deviations.</summary>
internal sealed record FarValue(long Line, int Sensor, double Value, double Forecast, double Distance);

/// <summary>What each sensor should read: the mean of H(forecast), and the diagonal of H(P + Q)Hᵀ + R.</summary>
internal sealed record Expectation(double[] Mean, double[] Variance)
{
    public double Normalised(int sensor, double value) => (value - Mean[sensor]) / Math.Sqrt(Variance[sensor]);

    public FarValue Far(TimedRow row, int sensor) =>
        new(row.Line, sensor, row.Values[sensor], Mean[sensor], Math.Abs(Normalised(sensor, row.Values[sensor])));

    public IEnumerable<FarValue> Beyond(double limit, TimedRow row) => Enumerable.Range(0, Mean.Length)
        .Where(sensor => Math.Abs(Normalised(sensor, row.Values[sensor])) > limit)
        .Select(sensor => Far(row, sensor));
}
