namespace EnSweep.Assimilation;

/// <summary>Watches for particles that collapse, members that are clipped, and an estimate of q at its bound.</summary>
/// <param name="locate">Gives the place of a row in the file of observations.</param>
internal sealed class FilterHealth(Func<TimedRow, string> locate)
{
    /// <summary>Below this effective size, one particle has over 99% of the weight.</summary>
    private const double OneParticle = 1.01;

    private long _analyses, _collapses, _totalCollapses;
    private TimedRow? _firstCollapse, _firstTotalCollapse, _firstAtBound;
    private bool _isUpperBound;
    private long _cycles;
    private double _clippedShares;

    /// <summary>The cycles in which some value was set to its bound.</summary>
    public long ClippedCycles { get; private set; }

    /// <summary>The mean of <see cref="Filter.ClippedShare"/> over all cycles.</summary>
    public double ClippedShare => _clippedShares / _cycles;

    /// <summary>A rare collapse needs no cure, but the spread in its row should not be trusted.</summary>
    public IEnumerable<string> Notes
    {
        get
        {
            if (!CollapsesOften && _firstTotalCollapse is { } row)
            {
                yield return $"{locate(row)}: one particle had all the weight, so the spread there is too small. "
                    + $"That happened in {_totalCollapses:N0} of {_analyses:N0} cycles with observations.";
            }
        }
    }

    public IEnumerable<string> Warnings
    {
        get
        {
            if (CollapsesOften && _firstCollapse is { } first)
            {
                yield return $"the particle filter collapsed in {_collapses:N0} of {_analyses:N0} cycles with "
                    + $"observations, first at {locate(first)}: one particle had all or most of the weight, so the "
                    + "means and spreads are not reliable. Use more particles, or an ensemble Kalman method.";
            }
            if (ClippedShare >= Bounds.ClippedOften)
            {
                yield return $"{100 * ClippedShare:0}% of the bounded values were clipped, which biases the means and "
                    + "narrows the spreads. Lower q or the inflation, or model such a variable's logarithm.";
            }
            if (_firstAtBound is { } row)
            {
                yield return $"the estimate of q ran to its bound at {locate(row)}, so it estimates nothing. "
                    + (_isUpperBound
                        ? "No q up to 1e8 times the first explains the innovations: use more members or a local "
                            + "method, or check obs_variance and q."
                        : "Even 1e-8 times the first q is too much: lower obs_variance, or set q to 0 without "
                            + "estimate_q.");
            }
        }
    }

    private bool CollapsesOften => _collapses >= Filter.CollapsesOften * _analyses;

    /// <summary>Takes in the cycle that the filter has just completed.</summary>
    public void Add(Filter filter, TimedRow row)
    {
        _cycles++;
        _clippedShares += filter.ClippedShare;
        ClippedCycles += filter.ClippedShare > 0 ? 1 : 0;
        if (row.Values.All(double.IsNaN))
            return;
        _analyses++;
        if (filter.HasCollapsed)
        {
            _collapses++;
            _firstCollapse ??= row;
        }
        if (filter.EffectiveSize < OneParticle)
        {
            _totalCollapses++;
            _firstTotalCollapse ??= row;
        }
        if (filter.IsModelErrorAtBound && _firstAtBound is null)
        {
            _firstAtBound = row;
            _isUpperBound = filter.ModelErrorScale > 1;
        }
    }
}
