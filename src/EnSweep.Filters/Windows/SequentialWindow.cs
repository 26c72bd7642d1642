namespace EnSweep.Filters;

/// <summary>
/// The minimisation for a linear H and a Q of full rank, at a cost linear in the window. Each Gauss-Newton step is a
/// Kalman smoother (Bell 1994): it filters forward through the <see cref="WindowStage"/>s, and then smooths backward.
/// It also reports a divergence where it would lose digits, and <see cref="JointWindow"/> then takes over.
/// </summary>
internal sealed class SequentialWindow : IWindowMinimisation
{
    private readonly Problem _problem;
    private readonly WindowCycle[] _window;
    private readonly WindowStage[] _stages;
    private readonly Ensemble _members;
    private readonly DenseReduction? _reduction;
    private readonly bool _needsForecast;

    public SequentialWindow(Problem problem, WindowCycle[] window)
    {
        var (workspace, n) = (problem.Workspace, problem.Variables);
        var modelError = Precision.OfModelError(problem);
        var lastSize = problem.IsFullRank ? problem.EnsembleRank : n;
        _stages = [.. window.Select((cycle, i) => new WindowStage(
            cycle.Problem, cycle.Observations, modelError, size: i == 0 ? problem.EnsembleRank : n,
            nextSize: i + 1 < window.Length ? n : lastSize))];
        _reduction = problem.IsFullRank ? null : new DenseReduction(workspace, n, problem.EnsembleRank);
        _problem = problem;
        _window = window;
        _needsForecast = problem.Options is { DefersAnalysis: true } or { EstimateModelError: true }
            or { Relaxes: true } or { AdaptsInflation: true };
        _members = problem.NewEnsemble();
        Forecast = new Forecast(problem, problem.Members);
    }

    public Forecast Forecast { get; }

    public static bool AppliesTo(StateSpace system) =>
        system is { IsLinear: true, ModelError.IsPositiveDefinite: true } && ModelErrorGain.Suits(system);

    public CycleOutcome Minimise(Moments start, Moments into)
    {
        if (_needsForecast)
            RunFreely(start);
        foreach (var stage in _stages)
            stage.Reset();
        var iterations = 0;
        double step;
        do
        {
            iterations++;
            step = TryFilter(start) ? Math.Sqrt(SmoothBackward()) : double.NaN;
            if (!double.IsFinite(step))
                return new CycleOutcome(iterations, Diverged: true);
        }
        while (step >= _problem.Options.Tolerance && iterations < _problem.Options.MaxIterations);

        var last = _stages[^1];
        last.Analysis.Mean.CopyTo(into.Mean);
        if (_reduction is not null)
            _reduction.Reduce(last.FindCovariance(), target: start.Anomalies, into.Anomalies);
        else if (last.TryFindAnomalies())
            last.Analysis.Anomalies.CopyTo(into.Anomalies);
        else
            return new CycleOutcome(iterations, Diverged: true);
        return new CycleOutcome(iterations, Diverged: false);
    }

    public void Smooth(Moments start, Moments into)
    {
        Matrix? covariance = null;
        for (var i = _stages.Length - 1; i >= 0; i--)
            covariance = _stages[i].SmoothCovariance(covariance);
        into.SetUpdated(start, _stages[0].W, _stages[0].RootOf(covariance!));
    }

    public void SmoothMean(Moments start, Vector into) => start.StateAt(_stages[0].W, into);

    private bool TryFilter(Moments start)
    {
        for (var i = 0; i < _stages.Length; i++)
        {
            if (i > 0 && !_stages[i - 1].TryPrepare(_stages[i]))
                return false;
            if (!_stages[i].TryFilter(prior: i == 0 ? start : _stages[i - 1].Analysis))
                return false;
        }
        return true;
    }

    /// <returns>‖Δw‖².</returns>
    private double SmoothBackward()
    {
        var squaredStep = 0.0;
        for (var i = _stages.Length - 1; i >= 0; i--)
            squaredStep += _stages[i].Smooth(later: i + 1 < _stages.Length ? _stages[i + 1].W : null);
        return squaredStep + _stages[0].SquaredStep;
    }

    private void RunFreely(Moments start)
    {
        var steps = 0;
        var noiseScale = 0.0;
        foreach (var cycle in _window)
        {
            steps += cycle.Interval.Steps;
            noiseScale += cycle.Interval.NoiseScale;
        }
        start.Write(_members);
        _problem.System.Model.Advance(_members, steps, _window[0].Interval.Start);
        Forecast.Keep(_members, spread: 1, noiseScale);
    }
}
