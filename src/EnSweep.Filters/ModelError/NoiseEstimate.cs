using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// Estimates the size of Q from the observations. With the right gain, the innovation d = y − H(forecast) and the
/// residual r = y − H(analysis) have E[dᵀR⁻¹r] = p (Desroziers, Berre, Chapnik and Poli 2005); with too little Q it is
/// more. So log q follows the excess, by Robbins and Monro's method. The residual comes from the finished analysis, so
/// this stays true over long cycles, where the forecast's spread says little.
/// </summary>
internal sealed class NoiseEstimate(Problem problem)
{
    /// <summary>An observation's gain is this over the root of the number seen so far.</summary>
    private const double Gain = 0.35;

    /// <summary>The count starts at the one and stops at the other, so that the estimate can follow a change.</summary>
    private const double FirstCount = 25, LastCount = 1e6;

    /// <summary>Of a cycle's gain, since the filter answers with a delay, and of its step, against outliers.</summary>
    private const double Most = 0.5;

    /// <summary>The change in log q for which the filter gets a new Q, which it may have to factorise.</summary>
    private const double Worthwhile = 0.03;

    /// <summary>The estimate stays within a factor of about 1e8 of its start.</summary>
    private const double Furthest = 18.4;

    private readonly Ensemble _states = new(problem.Workspace.Matrix(problem.Variables, 2));
    private readonly Ensemble _observed = new(problem.Workspace.Matrix(problem.Observations, 2));
    private readonly Matrix _whitened = problem.Workspace.Matrix(problem.Observations, 2);
    private readonly Vector _forecast = problem.Workspace.Vector(problem.Variables);
    private readonly Precision _precision = new(problem.Workspace, problem.System.ObservationError);
    private double _count = FirstCount, _log, _logInUse, _scale = 1;

    /// <summary>The multiple of the system's Q to use.</summary>
    public double Scale => _scale;

    /// <summary>Whether the estimate is at either bound, or within the two steps that noise may take it back.</summary>
    public bool IsAtBound => Math.Abs(_log) >= Furthest - 2 * Most;

    /// <summary>dᵀR⁻¹r. It changes nothing, since H may throw and the cycle may yet diverge.</summary>
    public double Misfit(Scheme scheme, Readings readings)
    {
        scheme.Forecast.GetMean(_forecast.Values);
        Span<double> forecast = _forecast.Values, analysis = scheme.Analysis.Mean.Values;
        var states = _states.Values.Storage;
        for (int i = 0, at = 0, stride = _states.Values.Stride; i < forecast.Length; i++, at += stride)
            (states[at], states[at + 1]) = (forecast[i], analysis[i]);
        problem.System.Observations.Observe(_states, _observed);
        readings.Innovations(_observed.Values);
        _precision.Follow(readings);
        _precision.Whiten(_observed.Values, _whitened);
        var misfit = 0.0;
        var whitened = _whitened.Storage;
        for (int at = 0, stride = _whitened.Stride; at < whitened.Length; at += stride)
            misfit += whitened[at] * whitened[at + 1];
        return misfit;
    }

    public void Learn(double misfit, Readings readings)
    {
        var present = Dots.SumOfSquares(readings.Present);
        if (present == 0 || !double.IsFinite(misfit))
            return;
        _count = Math.Min(_count + present, LastCount);
        var step = Math.Min(present * Gain / Math.Sqrt(_count), Most) * (misfit / present - 1);
        _log = Math.Clamp(_log + Math.Clamp(step, -Most, Most), -Furthest, Furthest);
        if (Math.Abs(_log - _logInUse) >= Worthwhile)
            _scale = PortableMath.Exp(_logInUse = _log);
    }

    public void Carry(Archive archive)
    {
        archive.Carry(ref _count);
        archive.Carry(ref _log);
        archive.Carry(ref _logInUse);
        archive.Carry(ref _scale);
    }
}
