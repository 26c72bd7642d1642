namespace EnSweep.Filters;

/// <summary>
/// Estimates the size q of Q. With the right gain, the innovation d = y − H(forecast) and the residual r = y −
/// H(analysis) have E[dᵀR⁻¹r] = p (Desroziers, Berre, Chapnik and Poli 2005), and with too little Q it is more. So each
/// cycle takes a Robbins-Monro step, where N observations have been seen so far:
///   log q ← log q + 0.35 (dᵀR⁻¹r − p)/√N
/// This needs no forecast spread, so it also holds over long cycles, where that spread says little.
/// </summary>
internal sealed class NoiseEstimate(Problem problem)
{
    private const double Gain = 0.35;

    /// <summary>N runs between these counts. It stops so that the estimate can still follow a change.</summary>
    private const double FirstCount = 25, LastCount = 1e6;

    /// <summary>Limits a cycle's gain, since the filter responds late, and its step, against outliers.</summary>
    private const double MaxStep = 0.5;

    /// <summary>The filter gets a new Q, which it may have to factorise, only once log q has moved this far.</summary>
    private const double MinChange = 0.03;

    /// <summary>The estimate stays within a factor of about 1e8 of its start.</summary>
    private const double MaxLog = 18.4;

    private readonly Ensemble _states = problem.NewEnsemble(2);
    private readonly Ensemble _observed = new(problem.Workspace.Matrix(problem.Observations, 2));
    private readonly Matrix _whitened = problem.Workspace.Matrix(problem.Observations, 2);
    private readonly Vector _forecast = problem.Workspace.Vector(problem.Variables);
    private readonly Precision _precision = new(problem);
    private double _count = FirstCount, _log, _logInUse, _scale = 1;

    /// <summary>The multiple of the system's Q to use.</summary>
    public double Scale => _scale;

    /// <summary>Whether the estimate is at either bound, or within the two steps that noise may take it back.</summary>
    public bool IsAtBound => Math.Abs(_log) >= MaxLog - 2 * MaxStep;

    /// <summary>dᵀR⁻¹r. This does not update the estimate, since H may throw and the cycle may still diverge.</summary>
    public double Misfit(Scheme scheme, ObservationVector y)
    {
        scheme.ForecastForEstimate!.GetMean(_forecast.Values);
        Span<double> forecast = _forecast.Values, analysis = scheme.Analysis.Mean.Values;
        var states = _states.Values.Storage;
        for (int i = 0, at = 0, stride = _states.Values.Stride; i < forecast.Length; i++, at += stride)
            (states[at], states[at + 1]) = (forecast[i], analysis[i]);
        problem.Observe(_states, _observed);
        y.Innovations(_observed.Values);
        _precision.Prepare(y);
        _precision.Whiten(_observed.Values, _whitened);
        var misfit = 0.0;
        var whitened = _whitened.Storage;
        for (int at = 0, stride = _whitened.Stride; at < whitened.Length; at += stride)
            misfit += whitened[at] * whitened[at + 1];
        return misfit;
    }

    public void Update(double misfit, ObservationVector y)
    {
        var present = Dots.SumOfSquares(y.Present);
        if (present == 0 || !double.IsFinite(misfit))
            return;
        _count = Math.Min(_count + present, LastCount);
        var step = Math.Min(present * Gain / Math.Sqrt(_count), MaxStep) * (misfit / present - 1);
        _log = Math.Clamp(_log + Math.Clamp(step, -MaxStep, MaxStep), -MaxLog, MaxLog);
        if (Math.Abs(_log - _logInUse) >= MinChange)
            _scale = PortableMath.Exp(_logInUse = _log);
    }

    public void SaveOrRestore(Archive archive)
    {
        archive.SaveOrRestore(ref _count);
        archive.SaveOrRestore(ref _log);
        archive.SaveOrRestore(ref _logInUse);
        archive.SaveOrRestore(ref _scale);
    }
}
