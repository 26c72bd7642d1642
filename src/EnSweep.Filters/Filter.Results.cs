namespace EnSweep.Filters;

// The results of the last cycle.
public sealed partial class Filter
{
    /// <summary>The share of cycles with a collapse that earns a warning. Rarer collapses are normal.</summary>
    internal const double CollapsesOften = 0.1;

    /// <summary>Whether the method also estimates earlier states. The iterative ones and the EnKS do.</summary>
    public bool HasSmoother => LongestSmootherLag > 0;

    /// <summary>
    /// The cycles by which the smoothed state precedes the last analysis: 1 for the iterative filters, and up to
    /// <see cref="LongestSmootherLag"/> for the smoothers.
    /// </summary>
    public int SmootherLag => _scheme.Lag;

    /// <summary>The most that <see cref="SmootherLag"/> can be; 0 without a smoother.</summary>
    public int LongestSmootherLag => _scheme.LongestLag;

    /// <summary>The weights of a particle filter's members, which sum to 1. Empty for the other methods.</summary>
    public ReadOnlySpan<double> Weights => _scheme.Weights;

    /// <summary>A particle filter's last effective sample size 1/Σw², before resampling. Null for others.</summary>
    public double? EffectiveSize => LastCycle().EffectiveSize;

    /// <summary>Whether <see cref="EffectiveSize"/> is below 2, so that the analysis spread is too small.</summary>
    public bool HasCollapsed => EffectiveSize < 2;

    /// <summary>The multiple of the system's Q that the next cycle assumes: 1 unless Q is estimated.</summary>
    public double ModelErrorScale => _estimate?.Scale ?? 1;

    /// <summary>Whether <see cref="ModelErrorScale"/> has run to about 1e8 or 1e-8, and means nothing.</summary>
    public bool IsModelErrorAtBound => _estimate is { IsAtBound: true };

    /// <summary>
    /// The share of the members' bounded values that the last cycle set to their <see cref="StateSpace.Bounds"/>: after
    /// model error or after the analysis, whichever clipped more. Without members it is the share of the mean's.
    /// </summary>
    public double ClippedShare { get; private set; }

    /// <summary>Whether the last cycle only stored its observations, for the analysis at the window's end.</summary>
    internal bool IsDeferred => _scheme.IsDeferred;

    /// <summary>The state's mean of <see cref="GetAdaptiveInflation"/>; null without that option.</summary>
    internal double? MeanAdaptiveInflation => _inflateAndRotate.Adaptive?.Mean;

    /// <summary>The root of the mean variance of the last analysis, after inflation.</summary>
    internal double Spread
    {
        get
        {
            if (_rescaling is null)
                return Math.Sqrt(_variance / _problem.Variables);
            GetAnalysisSpread(Scratch.Mean.Values);
            return Math.Sqrt(Dots.SumOfSquares(Scratch.Mean) / _problem.Variables);
        }
    }

    private Moments Scratch => field ??= _problem.NewMoments();

    /// <summary>Writes the mean of the last analysis. That of a particle filter is weighted.</summary>
    public void GetAnalysisMean(Span<double> mean)
    {
        Require.Length(mean.Length, _problem.Variables, nameof(mean));
        LastCycle().Analysis.Mean.Values.CopyTo(mean);
        _rescaling?.ToUserUnits(mean);
        _bounds?.Clip(mean);
    }

    /// <summary>Writes each variable's standard deviation in the last analysis, after inflation.</summary>
    public void GetAnalysisSpread(Span<double> spread)
    {
        Require.Length(spread.Length, _problem.Variables, nameof(spread));
        Dots.RowSquares(LastCycle().Analysis.Anomalies, spread);
        foreach (ref var value in spread)
            value = _inflation * Math.Sqrt(value);
        _rescaling?.ToUserUnits(spread);
    }

    /// <summary>
    /// Writes each variable's present estimate under <see cref="FilterOptions.AdaptiveInflation"/>, as a factor on its
    /// anomalies. Without that option all are 1.
    /// </summary>
    public void GetAdaptiveInflation(Span<double> factors)
    {
        Require.Length(factors.Length, _problem.Variables, nameof(factors));
        for (var i = 0; i < factors.Length; i++)
            factors[i] = _inflateAndRotate.Adaptive?[i] ?? 1;
    }

    /// <summary>Writes the mean of the last cycle's forecast, made before the observations were used.</summary>
    public void GetForecastMean(Span<double> mean)
    {
        LastForecast().GetMean(mean);
        _rescaling?.ToUserUnits(mean);
    }

    /// <summary>Writes each variable's standard deviation in the last forecast, model error included.</summary>
    public void GetForecastSpread(Span<double> spread)
    {
        LastForecast().GetSpread(spread);
        _rescaling?.ToUserUnits(spread);
    }

    /// <summary>Writes the last forecast as H sees it. The innovation should have this variance plus R's.</summary>
    /// <param name="mean">The mean of H over the forecast members.</param>
    /// <param name="variance">The diagonal of H(P + Q)Hᵀ.</param>
    public void GetObservedForecast(Span<double> mean, Span<double> variance)
    {
        RequireAllObservations(mean.Length, nameof(mean));
        RequireAllObservations(variance.Length, nameof(variance));
        LastForecast().GetObserved(mean, variance);
        _rescaling?.ObservedToUserUnits(mean, variance);
    }

    /// <summary>Writes the state <see cref="SmootherLag"/> cycles ago, given the observations since.</summary>
    /// <exception cref="InvalidOperationException"><see cref="HasSmoother"/> is false.</exception>
    public void GetSmoothedMean(Span<double> mean)
    {
        Require.Length(mean.Length, _problem.Variables, nameof(mean));
        LastSmoother().SmoothMean(Scratch.Mean);
        Scratch.Mean.Values.CopyTo(mean);
        _rescaling?.ToUserUnits(mean);
        _bounds?.Clip(mean);
    }

    /// <summary>Writes the ensemble <see cref="SmootherLag"/> cycles ago, given the observations since.</summary>
    /// <exception cref="InvalidOperationException"><see cref="HasSmoother"/> is false.</exception>
    public void GetSmoothedEnsemble(Ensemble ensemble)
    {
        Require.Shape(ensemble, _problem.Variables, _problem.Members, nameof(ensemble));
        LastSmoother().Smooth(Scratch);
        Scratch.Write(ensemble);
        _rescaling?.ToUserUnits(ensemble.Values, ensemble.Values);
        _bounds?.Clip(ensemble);
    }

    private Scheme LastCycle() => _state == State.Completed
        ? _scheme
        : throw new InvalidOperationException("There is no result: the last call of Assimilate must have completed.");

    private Forecast LastForecast() => (_state == State.Forecast ? _scheme : LastCycle()).Forecast;

    private Scheme LastSmoother() => HasSmoother
        ? LastCycle()
        : throw new InvalidOperationException($"{_problem.Options.Kind.Label} has no smoother.");
}
