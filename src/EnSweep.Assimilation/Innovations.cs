namespace EnSweep.Assimilation;

/// <summary>
/// Statistics of the innovations d = y − H(forecast). If Q and R are right, d has the variance s² = H(P + Q)Hᵀ + R, and
/// is uncorrelated from one cycle to the next.
/// </summary>
/// <param name="observations">p.</param>
/// <param name="errorVariance">r of R = r·I.</param>
internal sealed class Innovations(int observations, double errorVariance)
{
    private const double FarRatio = 1.5;
    private const double FarCorrelation = 0.2;

    /// <summary>Chance alone moves a statistic by fewer standard errors than this.</summary>
    private const double Significant = 4;

    private readonly double[] _previous = [.. Enumerable.Repeat(double.NaN, observations)];
    private double _sum, _normalisedSquares;
    private double _lagProducts, _lagSquares;
    private long _pairs;

    public InnovationSums Total { get; private set; }

    public long Count => Total.Count;

    public double Mean => _sum / Count;

    /// <summary>The mean of d²/s², which should be 1.</summary>
    public double VarianceRatio => _normalisedSquares / Count;

    /// <summary>
    /// Of d/s between successive cycles, which should be 0. Null if nothing was observed twice in a row.
    /// </summary>
    public double? Autocorrelation => _lagSquares > 0 ? _lagProducts / _lagSquares : null;

    /// <summary>
    /// The ratio tells whether Q and R together are too small or too large. The correlation tells which: a filter that
    /// trusts the model too much repeats its errors, and one that trusts the observations too much overshoots.
    /// </summary>
    public string? Warning
    {
        get
        {
            var ratioLimit = Math.Max(Math.Log(FarRatio), Significant * Math.Sqrt(2.0 / Count));
            var ratioIsOff = Math.Abs(Math.Log(VarianceRatio)) > ratioLimit;
            var correlationLimit = Math.Max(FarCorrelation, Significant / Math.Sqrt(_pairs));
            var lean = Autocorrelation is { } rho && Math.Abs(rho) > correlationLimit ? Math.Sign(rho) : 0;
            var size = $"the innovations have {VarianceRatio:G3} times the variance that the filter expects";
            return (ratioIsOff, VarianceRatio > 1, lean) switch
            {
                (true, true, > 0) => $"{size}, and persist. Q is probably too small: raise q or inflation.",
                (true, true, _) => $"{size}. R is probably too small: raise obs_variance. If that is known, raise q.",
                (true, false, _) when Total.Squares / Count < 0.9 * errorVariance =>
                    $"{size}. R is too large: lower obs_variance.",
                (true, false, _) => $"{size}. Q is probably too large: lower q or inflation.",
                (_, _, > 0) =>
                    "the innovations persist. Q is too small beside R: raise q, or lower obs_variance.",
                (_, _, < 0) =>
                    "the innovations alternate in sign. Q is too large beside R: lower q, or raise obs_variance.",
                _ => null,
            };
        }
    }

    /// <param name="observed">y, with NaN for a missing value.</param>
    /// <param name="forecast">The mean of H(forecast).</param>
    /// <param name="variance">The diagonal of H(P + Q)Hᵀ.</param>
    /// <returns>This cycle's share.</returns>
    public InnovationSums Add(
        ReadOnlySpan<double> observed, ReadOnlySpan<double> forecast, ReadOnlySpan<double> variance)
    {
        InnovationSums cycle = default;
        for (var i = 0; i < observed.Length; i++)
        {
            var (innovation, expected) = (observed[i] - forecast[i], variance[i] + errorVariance);
            var (normalised, before) = (innovation / Math.Sqrt(expected), _previous[i]);
            _previous[i] = normalised;
            if (double.IsNaN(normalised))
                continue;
            cycle += new InnovationSums(1, innovation * innovation, expected);
            _sum += innovation;
            _normalisedSquares += normalised * normalised;
            if (double.IsNaN(before))
                continue;
            _pairs++;
            _lagProducts += normalised * before;
            _lagSquares += ((normalised * normalised) + (before * before)) / 2;
        }

        Total += cycle;
        return cycle;
    }
}

/// <summary>Sums of d² and of s² over some innovations.</summary>
internal readonly record struct InnovationSums(long Count, double Squares, double Expected)
{
    /// <summary>NaN if there are none, as is <see cref="ExpectedRms"/>.</summary>
    public double Rms => Math.Sqrt(Squares / Count);

    public double ExpectedRms => Math.Sqrt(Expected / Count);

    public static InnovationSums operator +(InnovationSums a, InnovationSums b) =>
        new(a.Count + b.Count, a.Squares + b.Squares, a.Expected + b.Expected);
}
