using EnSweep.Experiments.Twin;
using EnSweep.Numerics;

namespace EnSweep.Experiments.Scoring;

/// <summary>What scores need to know of the last cycle's observations, and of the filter's forecast of them.</summary>
internal sealed class Innovations(TwinSetup setup, Filter filter, NatureRun nature)
{
    private double[] _mean = [], _variance = [];

    /// <summary>
    /// The mean of ½(log 2πs² + d²/s²) over the innovations d, where s² is the variance that the filter expects of
    /// them: the diagonal of H(P + Q)Hᵀ + R. It is minus the log likelihood, and needs no truth.
    /// </summary>
    public static Score LogScore { get; } = new("log_score", "Mean log score of the innovations")
    {
        OfAnalysis = (analysis, terms) => analysis.Innovations.AddLogScores(terms),
        HasTrueZero = false,
    };

    /// <returns>False if the observations are not of variables, as with a model's own operator.</returns>
    public bool TryMarkObserved(Span<bool> isObserved)
    {
        if (setup.System.Observations is not ILocatedObservations located)
            return false;
        for (var i = 0; i < located.Size; i++)
            isObserved[located.SiteOf(i)] = true;
        return true;
    }

    private void AddLogScores(RunningSum terms)
    {
        var values = nature.Observations.Values;
        if (_mean.Length < values.Length)
        {
            _mean = new double[values.Length];
            _variance = new double[values.Length];
        }

        filter.GetObservedForecast(_mean, _variance);
        for (var i = 0; i < values.Length; i++)
        {
            var innovation = values[i] - _mean[i];
            var variance = _variance[i] + setup.Assumed.ObservationError.Variances[i];
            var inScales = variance / (ScaleOf(i) * ScaleOf(i));
            terms.Add((PortableMath.Log(2 * Math.PI * inScales) + innovation * innovation / variance) / 2);
        }
    }

    /// <summary>An observation of a variable has that variable's scale, and any other has the scale 1.</summary>
    private double ScaleOf(int observation) =>
        setup.System.Observations is StridedObservations strided ? nature.Scales[strided.SiteOf(observation)] : 1;
}
