namespace EnSweep.Filters;

/// <summary>
/// The range of each variable, such as 0 to 1 for a share. A value beyond a bound is clipped, which sets it to that
/// bound. A value that is not finite stays as it is, so that a blow-up is still noticed.
/// </summary>
public sealed class Bounds
{
    /// <summary>The share of clipped values that earns a remark, since clipping biases the mean.</summary>
    internal const double ClippedOften = 0.05;

    private readonly double[] _lower, _upper;

    /// <summary>The variables that have a finite bound.</summary>
    private readonly int[] _bounded;

    /// <summary>Creates bounds, with a lower and an upper one for each variable.</summary>
    /// <param name="lower">Negative infinity where there is none.</param>
    /// <param name="upper">Infinity where there is none.</param>
    /// <exception cref="ArgumentException">The lengths differ, or a lower bound is not below its upper one.</exception>
    public Bounds(IReadOnlyList<double> lower, IReadOnlyList<double> upper)
    {
        ArgumentNullException.ThrowIfNull(lower);
        ArgumentNullException.ThrowIfNull(upper);
        Require.Length(upper.Count, lower.Count, nameof(upper));
        _lower = [.. lower];
        _upper = [.. upper];
        for (var i = 0; i < Size; i++)
        {
            if (!(_lower[i] < _upper[i]))
                throw new ArgumentException($"The lower bound of variable {i + 1} must be below its upper bound.");
        }
        _bounded = [.. Enumerable.Range(0, Size).Where(i => double.IsFinite(_lower[i]) || double.IsFinite(_upper[i]))];
    }

    /// <summary>Each variable's lower bound.</summary>
    public IReadOnlyList<double> Lower => _lower;

    /// <summary>Each variable's upper bound.</summary>
    public IReadOnlyList<double> Upper => _upper;

    internal int Size => _lower.Length;

    /// <summary>Clips every member, for instance of a first ensemble.</summary>
    /// <returns>The share that was clipped, among the values of the variables that have a bound.</returns>
    public double Clip(Ensemble ensemble)
    {
        ArgumentNullException.ThrowIfNull(ensemble);
        ArgumentOutOfRangeException.ThrowIfLessThan(ensemble.Variables, Size, nameof(ensemble));
        var clipped = 0L;
        foreach (var variable in _bounded)
            clipped += Clip(variable, ensemble.Row(variable));
        return ShareOf(clipped) / ensemble.Members;
    }

    /// <summary>The same for one state.</summary>
    internal double Clip(Span<double> state)
    {
        var clipped = 0;
        foreach (var variable in _bounded)
            clipped += Clip(variable, state.Slice(variable, 1));
        return ShareOf(clipped);
    }

    /// <summary>Clips values of one variable, and returns how many were beyond its bounds.</summary>
    internal int Clip(int variable, Span<double> values)
    {
        // Estimated parameters come after the variables, and have no bounds.
        if (variable >= Size)
            return 0;
        double lower = _lower[variable], upper = _upper[variable];
        var clipped = 0;
        foreach (ref var value in values)
        {
            if ((value < lower || value > upper) && double.IsFinite(value))
            {
                value = value < lower ? lower : upper;
                clipped++;
            }
        }
        return clipped;
    }

    /// <summary>The bounds of a state whose variables are multiplied by these positive factors.</summary>
    internal Bounds Rescale(Vector factors) => new(
        [.. _lower.Select((bound, i) => bound * factors[i])], [.. _upper.Select((bound, i) => bound * factors[i])]);

    private double ShareOf(long clipped) => clipped == 0 ? 0 : (double)clipped / _bounded.Length;
}
