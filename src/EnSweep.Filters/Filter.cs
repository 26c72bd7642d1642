using EnSweep.Numerics;

namespace EnSweep.Filters;

/// <summary>
/// An ensemble Kalman filter: call <see cref="Assimilate"/> once a cycle. A cycle's result depends only on the
/// ensemble, the observations and <see cref="Cycle"/>. An instance serves one thread at a time.
/// </summary>
public sealed class Filter
{
    /// <summary>A sum of squares beyond this means values past 1e100.</summary>
    private const double Absurd = 1e200;

    private readonly Problem _problem;
    private readonly Scheme _scheme;
    private readonly Readings _readings;
    private readonly Moments _scratch;
    private readonly RandomRotation? _rotation;
    private State _state;

    /// <summary>Sets up a filter for ensembles of a given size.</summary>
    /// <param name="system">The model, the observations and their errors.</param>
    /// <param name="members">m, at least 2.</param>
    /// <param name="options">The method and its settings.</param>
    /// <exception cref="ArgumentException">Sizes disagree, R is singular, or a setting is out of range.</exception>
    public Filter(StateSpace system, int members, FilterOptions options)
    {
        ArgumentNullException.ThrowIfNull(system);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentOutOfRangeException.ThrowIfLessThan(members, 2);
        system.Validate();
        options.Validate();
        _problem = new Problem(new Workspace(), system, members, options);
        _scheme = options.Kind.Build(_problem);
        _readings = new Readings(_problem.Workspace, _problem.Observations);
        _scratch = _problem.NewMoments();
        _rotation = options.Rotate ? new RandomRotation(_problem.Workspace, _problem.Size) : null;
    }

    private enum State { New, Completed, Interrupted }

    /// <summary>
    /// The number of cycles completed, which selects the next one's random numbers. Set it to go on with a saved
    /// ensemble.
    /// </summary>
    public long Cycle { get; set; }

    /// <summary>Whether the method also estimates the state at the start of the cycle. The iterative ones do.</summary>
    public bool HasSmoother => _scheme is IterativeScheme;

    /// <summary>The root of the mean variance of the last analysis, after inflation.</summary>
    internal double Spread { get; private set; }

    /// <summary>The mean of the last analysis.</summary>
    internal Vector AnalysisMean => _scheme.Analysis.Mean;

    /// <summary>
    /// Advances the ensemble by one cycle and corrects it with the observations made at the cycle's end.
    /// </summary>
    /// <param name="ensemble">The last analysis, which is replaced by the new one.</param>
    /// <param name="observations">y, with NaN for a missing value. With none, the cycle is a forecast.</param>
    /// <returns>The outcome. After a divergence, or an exception from the model, the ensemble is unchanged.</returns>
    public CycleOutcome Assimilate(Ensemble ensemble, ReadOnlySpan<double> observations)
    {
        Require.Shape(ensemble, _problem.Variables, _problem.Members, nameof(ensemble));
        Require.Length(observations.Length, _problem.Observations, nameof(observations));
        _problem.Workspace.Realign();
        if (_state == State.Interrupted)
            _problem.Workspace.ClearPadding();
        _state = State.Interrupted;

        _readings.Set(observations);
        var random = new RandomStream(_problem.Options.Seed, purpose: 0, Cycle);
        var outcome = _scheme.Assimilate(ensemble, _readings, ref random);
        if (outcome.Diverged || !TryWriteAnalysis(ensemble, ref random))
            return outcome with { Diverged = true };
        _state = State.Completed;
        Cycle++;
        return outcome;
    }

    /// <summary>Writes the mean of the last cycle's forecast, made before the observations were used.</summary>
    public void GetForecastMean(Span<double> mean) => LastCycle().Forecast.GetMean(mean);

    /// <summary>Writes each variable's standard deviation in the last forecast, model error included.</summary>
    public void GetForecastSpread(Span<double> spread) => LastCycle().Forecast.GetSpread(spread);

    /// <summary>
    /// Writes the last forecast as H sees it. The innovation y − mean should have this variance plus R's.
    /// </summary>
    /// <param name="mean">The mean of H over the forecast members.</param>
    /// <param name="variance">The diagonal of H(P + Q)Hᵀ.</param>
    public void GetObservedForecast(Span<double> mean, Span<double> variance)
    {
        Require.Length(mean.Length, _problem.Observations, nameof(mean));
        Require.Length(variance.Length, _problem.Observations, nameof(variance));
        LastCycle().Forecast.GetObserved(mean, variance);
    }

    /// <summary>Writes the state at the start of the last cycle, as corrected by the observations at its end.</summary>
    /// <exception cref="InvalidOperationException"><see cref="HasSmoother"/> is false.</exception>
    public void GetSmoothedMean(Span<double> mean)
    {
        Require.Length(mean.Length, _problem.Variables, nameof(mean));
        LastSmoother().SmoothMean(_scratch.Mean);
        _scratch.Mean.Values.CopyTo(mean);
    }

    /// <summary>
    /// Writes the ensemble at the start of the last cycle, as corrected by the observations at its end.
    /// </summary>
    /// <exception cref="InvalidOperationException"><see cref="HasSmoother"/> is false.</exception>
    public void GetSmoothedEnsemble(Ensemble ensemble)
    {
        Require.Shape(ensemble, _problem.Variables, _problem.Members, nameof(ensemble));
        LastSmoother().Smooth(_scratch);
        _scratch.Write(ensemble);
    }

    private bool TryWriteAnalysis(Ensemble ensemble, ref RandomStream random)
    {
        var analysis = _scheme.Analysis;

        // Inflation makes up for an analysis's overconfidence, and without observations there is no analysis.
        var inflation = _readings.IsEmpty ? 1 : _problem.Options.Inflation;
        var variance = inflation * inflation * Dots.SumOfSquares(analysis.Anomalies);
        if (!(variance + Dots.SumOfSquares(analysis.Mean) < Absurd))
            return false;
        Spread = Math.Sqrt(variance / _problem.Variables);

        if (_rotation is not null)
        {
            Product.Multiply(analysis.Anomalies, _rotation.Draw(ref random), _scratch.Anomalies);
            _scratch.Anomalies.CopyTo(analysis.Anomalies);
        }
        analysis.Write(ensemble, inflation);
        return true;
    }

    private Scheme LastCycle() => _state == State.Completed
        ? _scheme
        : throw new InvalidOperationException("There is no result: the last call of Assimilate must have completed.");

    private IterativeScheme LastSmoother() => LastCycle() as IterativeScheme
        ?? throw new InvalidOperationException($"{_problem.Options.Kind.Label} has no smoother; the iterative methods do.");
}
