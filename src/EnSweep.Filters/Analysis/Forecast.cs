using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// A cycle's first propagation, before model error. Its statistics are worked out only when asked for.
/// </summary>
internal sealed class Forecast(Workspace workspace, StateSpace system, int members)
{
    private readonly Ensemble _members = new(workspace.Matrix(system.Model.Size, members));
    private double _spread = 1;
    private Observer? _observer;
    private NoiseEnsemble? _noise;
    private Vector? _mean;

    /// <summary>Copies an ensemble whose anomalies were scaled by the given factor before it was propagated.</summary>
    public void Keep(Ensemble propagated, double spread)
    {
        propagated.Values.CopyTo(_members.Values);
        _spread = spread;
    }

    public void GetMean(Span<double> mean) => _members.GetMean(mean);

    public void GetSpread(Span<double> spread)
    {
        _members.GetSpread(spread);
        for (var i = 0; i < spread.Length; i++)
            spread[i] = Math.Sqrt(spread[i] * spread[i] / (_spread * _spread) + system.ModelError.Variances[i]);
    }

    public void GetObserved(Span<double> mean, Span<double> variance)
    {
        _observer ??= new Observer(workspace, system, members);
        _observer.Observe(_members);
        var observed = _observer.Observed;
        observed.Mean.Values.CopyTo(mean);

        // The mean has been copied out, so its vector is free to hold the model error's share.
        GetObservedModelError(observed.Mean.Values);
        Dots.RowSquares(observed.Anomalies, variance);
        for (var i = 0; i < variance.Length; i++)
            variance[i] = variance[i] / (_spread * _spread) + observed.Mean[i];
    }

    /// <summary>The diagonal of HQHᵀ.</summary>
    private void GetObservedModelError(Span<double> variance)
    {
        if (system.ModelError.IsZero)
        {
            variance.Clear();
        }
        else if (system.Observations is StridedObservations { IsLinear: true } strided)
        {
            for (var i = 0; i < variance.Length; i++)
                variance[i] = system.ModelError.Variances[strided.SiteOf(i)];
        }
        else
        {
            _noise ??= new NoiseEnsemble(workspace, system, null);
            _mean ??= workspace.Vector(system.Model.Size);
            GetMean(_mean.Values);
            Dots.RowSquares(_noise.Observe(around: _mean), variance);
        }
    }
}
