namespace EnSweep.Filters;

/// <summary>
/// The minimisation for any H and Q. As in the joint variant of IEnKF-Q, each member has a start and model errors of
/// its own, spread by T = D^½.
/// </summary>
internal sealed class JointWindow : IWindowMinimisation
{
    private readonly Problem _problem;
    private readonly WindowCycle[] _window;
    private readonly Augmentation _augmentation;
    private readonly AugmentedReduction _reduction;
    private readonly Iterate _iterate;
    private readonly JointTransform _transform;
    private readonly GaussNewton _gaussNewton;
    private readonly DiagonalPrecision _identity;
    private readonly Precision[] _precisions;
    private readonly Observer _observer;
    private readonly Ensemble _members;
    private readonly Moments _state, _kick;
    private readonly Matrix _startRows, _noiseRows, _observed, _allObserved, _sensitivities;
    private readonly Vector _v, _innovation, _whitened, _allInnovations;

    public JointWindow(Problem problem, WindowCycle[] window)
    {
        var (workspace, n, p) = (problem.Workspace, problem.Variables, problem.Observations);
        (_problem, _window) = (problem, window);
        _augmentation = new Augmentation(workspace, problem.Size, HasNoise ? window.Length * n : 0);
        var (size, rows) = (_augmentation.Size, window.Length * p);
        _reduction = new AugmentedReduction(workspace, n, _augmentation);
        (_iterate, _transform, _gaussNewton) = (new(workspace, size), new(workspace, size), new(workspace, rows, size));
        _identity = new DiagonalPrecision(workspace, rows);
        _identity.Weights.Values.Fill(1);
        _precisions = [.. window.Select(_ => new Precision(workspace, problem.System.ObservationError))];
        (_observer, _members) = (new(workspace, problem.System, size + 1), new(workspace.Matrix(n, size + 1)));
        (_state, _kick) = (new(workspace, n, size + 1), new(workspace, n, size + 1));
        (_startRows, _noiseRows) = (workspace.Matrix(problem.Size, size), workspace.Matrix(n, size));
        (_observed, _allObserved) = (workspace.Matrix(p, size), workspace.Matrix(rows, size));
        (_sensitivities, _allInnovations) = (workspace.Matrix(rows, size), workspace.Vector(rows));
        (_v, _innovation, _whitened) = (workspace.Vector(n), workspace.Vector(p), workspace.Vector(p));
        Forecast = new Forecast(problem, size + 1);
    }

    public Forecast Forecast { get; }

    private bool HasNoise => !_problem.System.ModelError.IsZero;

    public CycleOutcome Minimise(Moments start, Moments into)
    {
        _iterate.Reset();
        var iterations = 0;
        double step;
        do
        {
            Propagate(start);
            if (++iterations == 1)
            {
                _state.Write(_members);
                Forecast.Keep(_members, spread: 1, noiseScale: 0);
            }
            Product.Multiply(_allObserved, _transform.Inverse, _sensitivities);
            step = Math.Sqrt(_gaussNewton.Step(_iterate, _sensitivities, _identity, _allInnovations));
            if (!double.IsFinite(step))
                return new CycleOutcome(iterations, Diverged: true);
        }
        while (step >= _problem.Options.Tolerance && iterations < _problem.Options.MaxIterations);

        // The last step goes to the window's end linearly.
        _state.Mean.CopyTo(_kick.Mean);
        Product.Multiply(_state.Anomalies, _transform.Inverse, _kick.Anomalies);
        _kick.Move(_gaussNewton.Increment, into.Mean);
        _reduction.Reduce(_kick.Anomalies, _iterate, into.Anomalies);
        return new CycleOutcome(iterations, Diverged: false);
    }

    public void Smooth(Moments start, Moments into) =>
        into.SetUpdated(start, _augmentation.U(_iterate), _augmentation.Smoothing(_iterate.Root).Forward);

    public void SmoothMean(Moments start, Vector into) => start.Move(_augmentation.U(_iterate), into);

    private void Propagate(Moments start)
    {
        _transform.Follow(_iterate);
        _transform.Forward.CopyBlockTo(_startRows);
        _state.SetUpdated(start, _augmentation.U(_iterate), _startRows);
        _state.Write(_members);
        for (var i = 0; i < _window.Length; i++)
        {
            _problem.System.Model.Advance(_members, _window[i].Pace.Steps);
            _state.Read(_members);
            if (HasNoise)
                AddModelError(i);
            Observe(i);
        }
    }

    /// <summary>Adds Q^½(vᵢ + its rows of T).</summary>
    private void AddModelError(int cycle)
    {
        var (first, size) = (_problem.Size + cycle * _problem.Variables, Math.Sqrt(_window[cycle].Pace.NoiseScale));
        _iterate.W.CopyBlockTo(_v, from: (0, first));
        _transform.Forward.CopyBlockTo(_noiseRows, from: (first, 0));
        _problem.System.ModelError.Colour(_v, _kick.Mean, inAnyUnits: true);
        _problem.System.ModelError.Colour(_noiseRows, _kick.Anomalies, inAnyUnits: true);
        Elementwise.Combine(size, _kick.Mean, 1, _state.Mean, _state.Mean);
        Elementwise.Combine(size, _kick.Anomalies, 1, _state.Anomalies, _state.Anomalies);
        _state.Write(_members);
    }

    /// <summary>Puts the cycle's whitened rows below those of the cycles before.</summary>
    private void Observe(int cycle)
    {
        var (readings, precision) = (_window[cycle].Readings, _precisions[cycle]);
        precision.Follow(readings);
        _observer.Observe(_members);
        precision.Whiten(_observer.Observed.Anomalies, _observed);
        _observed.CopyBlockTo(_allObserved, to: (cycle * _observed.Rows, 0));
        _observer.Innovation(readings, _state.Mean, _innovation);
        precision.Whiten(_innovation, _whitened);
        _whitened.CopyBlockTo(_allInnovations, to: (0, cycle * _whitened.Length));
    }
}
